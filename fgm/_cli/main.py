"""Parses the command line, runs a subcommand, and turns failures into one line.

A subcommand is a module with `add_arguments(parser)` and `run(args)`. Only the chosen one is
loaded, and nothing heavy before it: a short run is mostly start-up.
"""

import argparse
import gc
import importlib
import io
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import fgm
from fgm._cli import terminal
from fgm._cli.signals import unwinding_on_signals

_COMMANDS = {
    "generate": "Write interevent times, or event times, with a given distribution and memory.",
    "network": "Write the contact list of a temporal network whose edges fire independently.",
    "describe": "Measure the burstiness and memory of an event log.",
    "fit": "Fit a model to an event log, and save it.",
    "sample": "Write synthetic logs of any length from a saved model.",
    "surrogate": "Write one rearrangement of an event log, with its distribution and memory.",
    "compare": "Hold a synthetic log, or any other, against a real one.",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(**options, allow_abbrev=False)
        # argparse would take -1e-3 for a flag.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def flags(self) -> frozenset[str]:
        return frozenset(self._option_string_actions)

    def error(self, message: str) -> NoReturn:
        terminal.tell(f"fgm: error: {message} (see {self.prog} --help)")
        self.exit(2)


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(prog="fgm", description=fgm.__doc__)
    parser.add_argument("--version", action="version", version=f"fgm {fgm.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    chosen = next((word for word in arguments if word in _COMMANDS), None)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name == chosen:
            module = importlib.import_module(f"fgm._cli.{name}")
            module.add_arguments(command)
            command.add_argument(
                "--traceback", action="store_true", help="on an error, show where it arose"
            )
            command.set_defaults(run=module.run, flags=command.flags())
    return parser.parse_args(arguments)


def _start_process() -> argparse.Namespace:
    """For when the command has the interpreter to itself."""
    if sys.stderr is None:  # Then print would put the notes among the results.
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    if sys.stdout is None:
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A code page may lack an id's letters.
    # Modules are never garbage, so spare the collector its passes over them, now and at exit.
    gc.disable()
    args = _parse(sys.argv[1:])
    gc.freeze()
    gc.enable()
    return args


def main(arguments: Sequence[str] | None = None) -> int:
    args = argparse.Namespace(flags=(), traceback=False)
    try:
        with unwinding_on_signals():
            args = _start_process() if arguments is None else _parse(arguments)
            with terminal.plain_messages(args.flags):
                args.run(args)
            sys.stdout.flush()
    except Exception as error:
        status = _report(error, args)
        try:
            sys.stdout.flush()
        except OSError:  # Python flushes again at exit, and would report the same failure.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return status
    return 0


def _report(error: Exception, args: argparse.Namespace) -> int:
    """Says what went wrong, and returns the exit status."""
    import traceback

    from fgm._cli import failures, flags

    if failures.is_closed_pipe(error):
        return 0
    if args.traceback:
        traceback.print_exception(error)
    if failures.is_internal(error):
        terminal.tell(
            f"fgm: internal error: {type(error).__name__}: {failures.one_line(error)} "
            "(this is a fault in fgm; --traceback shows where)"
        )
    else:
        terminal.tell(f"fgm: error: {flags.with_flags(failures.one_line(error), args.flags)}")
    return 1
