"""Sphinx's settings for `make docs`.

The site's sources are the project's own Markdown pages, where they lie, so that the same links work
here and in a plain viewer. What only a site needs is added while it is built.
"""

import inspect
import re
import shutil
from pathlib import Path

from docutils.statemachine import StringList
from sphinx.util.docutils import SphinxDirective

import graphcert

project, release = "graphcert", graphcert.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md", "docs/api/*.rst"]
exclude_patterns = [".*", "build", "node_modules"]
myst_heading_anchors = 4
smartquotes_action = "D"  # Only dashes. A word in quotes is a Python string.
highlight_language = "none"

default_role = "py:obj"  # `verify` in a docstring is code, and a link if it is a public name.
add_module_names = False
autodoc_typehints = "none"  # The docstrings give the types, in a user's words.
autosummary_generate = False
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path, html_css_files = ["manual.css"], ["manual.css"]
html_title = f"graphcert {release}"
html_show_copyright = html_show_sphinx = html_copy_source = False

ANSWERS = (graphcert.Result, graphcert.Proof)
FAMILIES = ("arborescence", "closure", "balance", "paths", "routes")
# The sidebar. Sphinx warns of a page that is missing here.
CONTENTS = {
    "Problems": [
        "docs/arborescence",
        "docs/closure",
        "docs/mines",
        "docs/balance",
        "docs/paths",
        "docs/routes",
    ],
    "Using it": [
        "docs/library",
        "docs/formats",
        "docs/maps",
        "docs/batch",
        "docs/app",
        "docs/results",
    ],
    "API reference": ["docs/api/shared", *(f"docs/api/{family}" for family in FAMILIES)],
    "The project": ["docs/benchmarks", "docs/architecture", "CONTRIBUTING"],
}


class PublicNames(SphinxDirective):
    """The summary and the reference of all that one family exports; without one, of the rest."""

    optional_arguments = 1

    def run(self):
        family = self.arguments[0] if self.arguments else None
        names = [name for name in graphcert.__all__ if family_of(name) == family]
        names.sort(key=lambda name: rank(getattr(graphcert, name)))
        lines = [".. currentmodule:: graphcert", "", ".. autosummary::", "   :signatures: none", ""]
        lines += [f"   {name}" for name in names]
        for name in names:
            lines += ["", *directive_for(name)]
        return self.parse_text_to_nodes(StringList(lines, self.env.docname))


def family_of(name):
    package = getattr(graphcert, name).__module__.split(".")[1]
    return package if package in FAMILIES else None


def rank(public):
    """Inputs come first, then functions, answers and errors."""
    if not inspect.isclass(public):
        return 1
    return 3 if issubclass(public, BaseException) else 2 if issubclass(public, ANSWERS) else 0


def directive_for(name):
    public = getattr(graphcert, name)
    if not inspect.isclass(public):
        return [f".. autofunction:: {name}"]
    if issubclass(public, BaseException):
        return [f".. autoexception:: {name}", "   :show-inheritance:"]
    listed = " ".join(re.findall(r"^([\w, ]+) : ", inspect.getdoc(public), re.MULTILINE))
    members = [
        own
        for own, member in inspect.getmembers(public, is_method_or_property)
        if not own.startswith("_")
        and inspect.getdoc(member)
        and own not in re.split("[, ]", listed)
    ]
    return [f".. autoclass:: {name}", *([f"   :members: {', '.join(members)}"] if members else [])]


def is_method_or_property(member):
    return inspect.isroutine(member) or inspect.isdatadescriptor(member) or hasattr(member, "func")


def hide_constructor(app, kind, name, public, options, signature, returns):
    """Users do not make results and proofs."""
    is_answer = kind == "class" and issubclass(public, ANSWERS)
    return ("", None) if is_answer else None


def add_contents(app, page, source):
    if page == root_doc:
        for caption, pages in CONTENTS.items():
            source[0] += "\n".join(
                ["\n```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```"]
            )


def add_index(app, error):
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.add_directive("public-names", PublicNames)
    app.connect("autodoc-process-signature", hide_constructor)
    app.connect("source-read", add_contents)
    app.connect("build-finished", add_index)
