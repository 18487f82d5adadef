"""Generates the reference: a page for each public name and for each command.

The pages go to docs/reference/. Tables that link to them take the place of the comments
``<!-- names -->`` in api.md and ``<!-- commands -->`` in command-line.md.
"""

import argparse
import functools
import importlib
import inspect
import re
import shutil
from pathlib import Path

import fgm
from fgm._cli import main

# The heading for the names that each package defines.
TOPICS = {
    "_distributions": "Distributions",
    "_process": "Generating",
    "_networks": "Generating",
    "_measures": "Measuring",
    "_logs": "Reading logs",
    "_example": "Reading logs",
    "_fitting": "Fitting",
    "_surrogates": "Models of logs",
    "_compare": "Describing and comparing",
    "plot": "Plots",
    "baselines": "Other generators",
    "special": "Special functions",
    "_support": "Warnings",
}


def _public_objects():
    for name in fgm.__all__:
        public = getattr(fgm, name)
        if inspect.ismodule(public):
            yield from ((f"fgm.{name}.{each}", getattr(public, each)) for each in public.__all__)
        else:
            yield f"fgm.{name}", public


def _topic(public):
    home = Path(inspect.getfile(inspect.unwrap(public))).relative_to(Path(fgm.__file__).parent)
    return TOPICS[home.parts[0].removesuffix(".py")]


def _name_page(path, public):
    title = f"{path}\n{'=' * len(path)}\n\n"
    if not inspect.isclass(public):
        return f"{title}.. autofunction:: {path}\n"
    page = f"{title}.. autoclass:: {path}\n"
    if public is not fgm.Distribution and issubclass(public, fgm.Distribution):
        return f"{page}\n   It has the methods of :class:`fgm.Distribution`.\n"
    # In the order of the source. Fields are described in the class's own docstring.
    for name, member in vars(public).items():
        if name.startswith("_"):
            continue
        if isinstance(member, property | functools.cached_property):
            page += f"\n   .. autoproperty:: {name}\n"
        elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            page += f"\n   .. automethod:: {name}\n"
    return page


def _escaped(text):
    return re.sub(r"([\\`*_\[\]<>|$])", r"\\\1", text)


def _command_page(name, summary):
    parser = argparse.ArgumentParser(prog=f"fgm {name}", add_help=False)
    importlib.import_module(f"fgm._cli.{name}").add_arguments(parser)
    formatter = argparse.HelpFormatter(parser.prog)
    lines = [f"# fgm {name}", summary, f"```text\n{parser.format_usage()}```"]
    # argparse has no public way to list a parser's arguments.
    for group in parser._action_groups:  # noqa: SLF001
        actions = [each for each in group._group_actions if each.help != argparse.SUPPRESS]  # noqa: SLF001
        if actions:
            lines += [f"## {group.title.capitalize()}", _escaped(group.description or "")]
        for action in actions:
            flags = formatter._format_action_invocation(action)  # noqa: SLF001
            meaning = formatter._expand_help(action)  # noqa: SLF001
            lines.append(f"`{flags}`\n: {_escaped(meaning)}")
    return "\n\n".join(lines) + "\n"


def _write_pages(app):
    folder = Path(app.srcdir) / "reference"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for path, public in _public_objects():
        (folder / f"{_file_name(path, public)}.rst").write_text(_name_page(path, public), "utf-8")
    for name, summary in main._COMMANDS.items():  # noqa: SLF001
        (folder / f"{name}.md").write_text(_command_page(name, summary), "utf-8")


def _file_name(path, public):
    """Some file systems would not tell fgm.Rate from a fgm.rate."""
    return f"{path}.class" if inspect.isclass(public) else path


def _table(rows):
    """From the label, page and summary of each row."""
    lines = ["| Name | What it is for |", "|---|---|"]
    lines += [f"| [`{label}`](reference/{page}) | {summary} |" for label, page, summary in rows]
    lines += ["", "```{toctree}", ":hidden:", *(f"reference/{page}" for _, page, _ in rows), "```"]
    return "\n".join(lines)


def _name_tables():
    topics = {topic: [] for topic in TOPICS.values()}
    for path, public in _public_objects():
        summary = " ".join(inspect.getdoc(public).split("\n\n")[0].split()).replace("|", "\\|")
        row = path.removeprefix("fgm."), f"{_file_name(path, public)}.rst", summary
        topics[_topic(public)].append(row)
    return "\n\n".join(f"### {topic}\n\n{_table(rows)}" for topic, rows in topics.items() if rows)


def _insert_tables(app, page, source):
    if page == "api":
        source[0] = source[0].replace("<!-- names -->", _name_tables())
    elif page == "command-line":
        commands = main._COMMANDS.items()  # noqa: SLF001
        rows = [(f"fgm {name}", f"{name}.md", summary) for name, summary in commands]
        source[0] = source[0].replace("<!-- commands -->", _table(rows))


def setup(app):
    app.connect("builder-inited", _write_pages)
    app.connect("source-read", _insert_tables)
    return {"parallel_read_safe": True}
