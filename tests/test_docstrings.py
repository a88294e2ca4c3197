"""Every public name has a NumPy-style docstring. `make doctest` runs their examples."""

import dataclasses
import inspect
import re

import pytest

import graphcert

FAMILIES = {"arborescence", "balance", "closure", "paths", "routes"}
PUBLIC = {name: getattr(graphcert, name) for name in graphcert.__all__}
FUNCTIONS = [name for name, public in PUBLIC.items() if not inspect.isclass(public)]
CLASSES = [name for name in PUBLIC if name not in FUNCTIONS]


def sections(public):
    """Each section's text, by its title. A docstring that is only inherited has none."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}$", inspect.cleandoc(public.__doc__ or ""), flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def entries(section):
    lines = re.findall(r"^(\w[\w, ]*?)(?: :.*)?$", section, re.MULTILINE)
    return {name for line in lines for name in line.split(", ")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_explains_each_argument_and_shows_an_example(name):
    function = PUBLIC[name]
    found, signature = sections(function), inspect.signature(function)
    needed = {"Parameters", "Raises", "Examples"}
    if signature.return_annotation is not None:
        needed.add("Returns")
    if function.__module__.split(".")[1] in FAMILIES:
        needed.add("References")
    assert not needed - set(found)
    assert entries(found["Parameters"]) == set(signature.parameters)
    assert f"{name}(" in found["Examples"]


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_explains_its_arguments_or_its_fields(name):
    kind = PUBLIC[name]
    found = sections(kind)
    if issubclass(kind, Exception):
        assert ">>>" in found["Examples"]
    elif dataclasses.is_dataclass(kind):
        fields = {part.name for part in dataclasses.fields(kind) if part.name[0] != "_"}
        if kind is not graphcert.Result and issubclass(kind, graphcert.Result):
            fields -= {part.name for part in dataclasses.fields(graphcert.Result)}
        assert not fields - entries(found["Attributes"])
    else:
        assert not {"Parameters", "Attributes", "Raises", "Examples"} - set(found)
        assert entries(found["Parameters"]) == set(inspect.signature(kind).parameters)
