"""Runs the examples of a page or a docstring, and fills in what they print.

    python tests/manual.py docs/tutorial.md fgm/_example.py     # these files
    python tests/manual.py                                      # every page

An output that still holds is left as it is written. docs/writing.md has the rules for examples.
"""

import ast
import contextlib
import difflib
import doctest
import functools
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import textwrap
import traceback
import warnings
from dataclasses import dataclass
from pathlib import Path

from matplotlib import pyplot
from support import ROOT

import fgm
from fgm._cli.main import main as run_fgm

PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("docs/recipes/*.md")),
]
# Packages outside the `test` extra. An example that imports an absent one is skipped.
OPTIONAL_PACKAGES = {"arch", "powerlaw", "pyvinecopulib", "reticula", "tick"}

_FENCED_BLOCK = re.compile(r"(?ms)^```(\w+)\n(.*?)^```")
_COMMAND_AND_OUTPUT = re.compile(r"(?m)^\$ ((?:.*\\\n)*.*\n)((?:(?!\$ ).*\n)*)")
_QUOTED = re.compile(r"'[^']*'|\"[^\"$`]*\"")
_SHELL_SYNTAX = re.compile(r"[|&;<>$`*?(]")
# The last digits of a float differ between processors.
_LONG_FLOAT = re.compile(r"\d+\.\d{10,}")
_TRACEBACK = "Traceback (most recent call last):\n"
_WIDTH_OF_WARNINGS = 88


class MissingTool(Exception):
    """The example needs something that is not installed."""


@dataclass
class Outcome:
    source: str
    shown: str  # The output that the text shows.
    printed: str  # The output that the example gave.
    line: int  # Where the shown output starts in the text, from 0.
    indent: int = 0
    crashed: bool = False  # It failed, and the text shows no failure.

    @property
    def holds(self):
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        checker = doctest.OutputChecker()
        same = checker.check_output(_rounded(self.shown), _rounded(self.printed), flags)
        return same and not self.crashed

    def __str__(self):
        return f"line {self.line}: {self.source}Shown:\n{self.shown}Printed:\n{self.printed}"


def _rounded(text):
    return _LONG_FLOAT.sub(lambda number: f"{float(number[0]):.10g}", text)


@functools.cache
def _example_csv():
    return fgm.example_log().to_csv(index=False, lineterminator="\n")


@contextlib.contextmanager
def example_folder():
    """Works in a new folder that holds only log.csv."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("log.csv").write_text(_example_csv(), newline="\n")
        try:
            yield
        finally:
            pyplot.close("all")


def run_page(text):
    """Returns the outcome of each example, and the tools for want of which some were skipped."""
    outcomes = []
    missing = []
    namespace = {"__name__": "page"}
    for block in _FENCED_BLOCK.finditer(text):
        language, code = block.groups()
        first_line = text.count("\n", 0, block.start(2))
        try:
            if language == "pycon":
                outcomes.extend(run_python_session(code, namespace, first_line))
            elif language == "console":
                outcomes.extend(run_shell_session(code, first_line))
            elif language == "python":
                with _optional_imports():
                    exec(compile(code, "<example>", "exec"), namespace)
            elif language == "sh" and re.search(r"(?m)^fgm ", code):
                status, printed = _run_in_shell(code)
                assert status == 0, printed
        except MissingTool as tool:
            missing.append(str(tool))
    return outcomes, missing


def has_examples(page):
    return re.search(r"(?m)^(```(pycon|console|python)$|fgm )", page.read_text("utf-8"))


def run_python_session(text, namespace, first_line=0):
    lines = text.split("\n")
    for example in doctest.DocTestParser().get_examples(text):
        printed, error = _run_statement(example.source, namespace)
        line = example.lineno + 1
        while line < len(lines) and lines[line].lstrip().startswith("..."):
            line += 1
        line += first_line
        outcome = Outcome(example.source, example.want, printed, line, example.indent)
        if error and _TRACEBACK in example.want:
            outcome.printed += f"{_TRACEBACK}  ...\n{_wrapped(type(error), error)}\n"
        elif error:
            outcome.printed += "".join(traceback.format_exception(error))
            outcome.crashed = True
        yield outcome


def _run_statement(source, namespace):
    """Prints as the interactive prompt does. Warnings but fgm's own are errors."""
    output = io.StringIO()
    with contextlib.redirect_stdout(output), warnings.catch_warnings():
        warnings.simplefilter("always", fgm.FgmWarning)
        warnings.showwarning = lambda message, category, *_: print(_wrapped(category, message))
        try:
            with _optional_imports():
                exec(compile(source, "<example>", "single"), namespace)
        except MissingTool:
            raise
        except Exception as error:
            return output.getvalue(), error
    return output.getvalue(), None


def _wrapped(category, message):
    text = f"{category.__name__}: {message}"
    return textwrap.fill(text, _WIDTH_OF_WARNINGS, break_long_words=False, break_on_hyphens=False)


@contextlib.contextmanager
def _optional_imports():
    try:
        yield
    except ModuleNotFoundError as error:
        if error.name in OPTIONAL_PACKAGES:
            raise MissingTool(error.name) from None
        raise


def run_shell_session(text, first_line=0):
    assert text.startswith("$ "), f"a console block starts with a command:\n{text}"
    status = 0
    for found in _COMMAND_AND_OUTPUT.finditer(text):
        command, shown = found.groups()
        if command == "echo $?\n":
            status, printed = 0, f"{status}\n"
        elif command.startswith("fgm ") and not _SHELL_SYNTAX.search(_QUOTED.sub("", command)):
            status, printed = _run_in_process(command)
        else:
            status, printed = _run_in_shell(command)
        shows_failure = "error:" in shown or text.startswith("$ echo $?", found.end())
        line = first_line + text.count("\n", 0, found.start(2))
        yield Outcome(command, shown, printed, line, crashed=status != 0 and not shows_failure)


def _run_in_process(command):
    """Spares the second that an interpreter takes to load SciPy and pandas."""
    arguments = shlex.split(command.replace("\\\n", " "), comments=True)[1:]
    screen = io.TextIOWrapper(io.BytesIO(), "utf-8", newline="\n", write_through=True)
    with contextlib.redirect_stdout(screen), contextlib.redirect_stderr(screen):
        try:
            status = run_fgm(arguments)
        except SystemExit as stop:
            status = stop.code
    return status, screen.buffer.getvalue().decode()


def _run_in_shell(command):
    if not shutil.which("sh"):
        raise MissingTool("a POSIX shell")
    script = f'python() {{ "$0" "$@"; }}\nfgm() {{ python -m fgm "$@"; }}\n{command}'
    settings = {"PYTHONPATH": str(Path(fgm.__file__).parents[1]), "PYTHONUNBUFFERED": "1"}
    done = subprocess.run(
        ["sh", "-ec", script, sys.executable],
        env=os.environ | settings,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    return done.returncode, done.stdout


def _run_docstrings(source):
    documented = ast.Module | ast.ClassDef | ast.FunctionDef
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, documented) and (text := ast.get_docstring(node, clean=False)):
            with example_folder():
                yield from list(run_python_session(text, {"fgm": fgm}, node.body[0].lineno - 1))


def _abridged_like(shown, printed):
    """The printed lines, with a line of "..." wherever the shown ones have it."""
    passages = [part.splitlines() for part in re.split(r"(?m)^\.\.\.\n", shown)]
    lines = printed.splitlines()
    if len(passages) == 1 or sum(map(len, passages)) >= len(lines):
        return lines
    head, *middle, tail = passages
    kept = lines[: len(head)]
    position = len(head)
    for passage in filter(None, middle):
        closest = difflib.get_close_matches(passage[0], lines[position:], n=1, cutoff=0)
        if closest:
            start = lines.index(closest[0], position)
            position = start + len(passage)
            kept += ["...", *lines[start:position]]
    return [*kept, "...", *lines[max(position, len(lines) - len(tail)) :]]


def _keep_pictures(page, text):
    """A picture that the page both draws and shows is copied to where the page looks for it."""
    for link in re.findall(r"!\[[^\]]*\]\(([^)]+)\)", text):
        if Path(Path(link).name).is_file():
            shutil.copy(Path(link).name, page.parent / link)


def refresh(path):
    """Rewrites the outputs that no longer hold. Returns whether every example ran."""
    text = path.read_text("utf-8")
    if path.suffix == ".py":
        outcomes = list(_run_docstrings(text))
    else:
        with example_folder():
            outcomes, missing = run_page(text)
            _keep_pictures(path, text)
        for tool in missing:
            print(f"{path.name}: skipped a block that needs {tool}")
    lines = text.splitlines(keepends=True)
    for outcome in sorted(outcomes, key=lambda each: each.line, reverse=True):
        if outcome.crashed:
            print(f"{path.name}: FAILED at {outcome}")
        elif not outcome.holds:
            print(f"{path.name}: refreshed {outcome}")
            new = [line.rstrip() for line in _abridged_like(outcome.shown, outcome.printed)]
            if lines[outcome.line - 1].lstrip().startswith((">>>", "...")):
                new = [line or "<BLANKLINE>" for line in new]
            old = slice(outcome.line, outcome.line + outcome.shown.count("\n"))
            lines[old] = [f"{' ' * outcome.indent}{line}\n" for line in new]
    path.write_text("".join(lines), "utf-8", newline="\n")
    return not any(outcome.crashed for outcome in outcomes)


if __name__ == "__main__":
    pyplot.switch_backend("Agg")
    paths = [Path(name).resolve() for name in sys.argv[1:]] or filter(has_examples, PAGES)
    failed = [path for path in paths if not refresh(path)]
    sys.exit(1 if failed else 0)
