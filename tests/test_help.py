"""Every public callable and every flag explains itself."""

import argparse
import functools
import importlib
import inspect
import re
import types

import manual
import pytest

import fgm
from fgm._cli import main

# Longer than this, an annotation is an alias that has been spelled out.
LONGEST_ANNOTATION = 80


def public_objects():
    for name in fgm.__all__:
        public = getattr(fgm, name)
        if inspect.ismodule(public):
            yield from ((f"{name}.{each}", getattr(public, each)) for each in public.__all__)
        else:
            yield name, public


def members(kinds):
    """Those that the public classes define. fgm.Distribution explains its subclasses' methods."""
    for path, public in public_objects():
        if not inspect.isclass(public) or fgm.Distribution in public.__mro__[1:]:
            continue
        for name, member in vars(public).items():
            if not name.startswith("_") and isinstance(member, kinds):
                yield f"{path}.{name}", getattr(public, name)


CALLABLES = dict(public_objects()) | dict(members((types.FunctionType, classmethod, staticmethod)))
PROPERTIES = dict(members((property, functools.cached_property)))
# fgm makes these itself, so their constructors are not public.
RESULTS = {
    "Comparison",
    "Description",
    "SurrogateTestResult",
    "Distribution",
    "EventLog",
    "FgmWarning",
    "LogModel",
    "Stream",
}


def sections(docstring):
    _, *parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", docstring)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def described_names(text):
    """The names that have an entry with a description under it."""
    entries = re.findall(r"(?m)^(\S[^:\n]*?)(?: :.*)?\n +\S", text)
    return {name.strip("\\* ") for entry in entries for name in entry.split(",")}


def omissions(name, public):
    found = sections(inspect.getdoc(public) or "")
    if ">>>" not in found.get("Examples", ""):
        yield "an example"
    if name in RESULTS:
        return
    signature = inspect.signature(public)
    described = described_names(found.get("Parameters", "") + found.get("Other Parameters", ""))
    for parameter in signature.parameters.values():
        if parameter.name not in {"self", *described}:
            yield f"a description of {parameter.name}"
        if len(inspect.formatannotation(parameter.annotation)) > LONGEST_ANNOTATION:
            yield f"a short annotation for {parameter.name}"
    returns = not inspect.isclass(public) and signature.return_annotation not in (None, "None")
    if returns and not {"Returns", "Yields"} & set(found):
        yield "Returns"


@pytest.mark.parametrize("name", CALLABLES)
def test_a_docstring_is_complete(name):
    lacking = ", ".join(omissions(name, CALLABLES[name]))
    assert not lacking


@pytest.mark.parametrize("name", CALLABLES | PROPERTIES)
def test_the_examples_of_a_docstring_hold(name):
    docstring = inspect.getdoc((CALLABLES | PROPERTIES)[name])
    assert docstring
    with manual.example_folder():
        outcomes = list(manual.run_python_session(docstring, {"fgm": fgm}))
    assert [str(outcome) for outcome in outcomes if not outcome.holds] == []


@pytest.mark.parametrize("command", main._COMMANDS)
def test_every_flag_has_more_help_than_its_default(command):
    parser = argparse.ArgumentParser()
    importlib.import_module(f"fgm._cli.{command}").add_arguments(parser)
    bare = [
        each.dest for each in parser._actions if (each.help or "default:").startswith("default:")
    ]
    assert bare == []
