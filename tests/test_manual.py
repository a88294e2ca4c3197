"""The manual's commands and links. `make doctest` runs its Python."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

PROJECT = Path(__file__).parent.parent
PAGES = [PROJECT / "README.md", PROJECT / "CONTRIBUTING.md", *sorted(PROJECT.glob("docs/*.md"))]
COMMAND = re.compile(
    r"^(?:(\$ )\S*)?graphcert ((?:.*\\\n)*.*)\n((?(1)(?:[^$`].*\n)*))", re.MULTILINE
)
# The others start a server, take minutes, or name the reader's own files.
EXAMPLES = [
    (words.replace("\\\n", ""), printed)
    for page in PAGES
    for _, words, printed in COMMAND.findall(page.read_text("utf-8"))
    if "examples/" in words or words.startswith("explain")
]


@pytest.mark.parametrize(("words", "printed"), EXAMPLES, ids=[words for words, _ in EXAMPLES])
def test_a_command_prints_what_the_manual_shows(run, tmp_path, monkeypatch, words, printed):
    shutil.copytree(PROJECT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    done = run(*shlex.split(words, comments=True))
    assert (done.exit_code, done.stderr) == (3 if "--gap" in words else 0, "")
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(printed or "...", done.stdout, flags), done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.is_file()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
