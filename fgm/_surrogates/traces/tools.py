"""A trace in the layout of one load tester, and the command that replays it.

Checked against the source of AIPerf 0.13.0, GuideLLM 0.8.1, vLLM 0.35.0 and SGLang 0.5.23.
"""

import itertools
import json
import os
import shlex
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fgm._logs.events import Events
from fgm._support import checks
from fgm._support.doubt import doubt
from fgm._support.files import FilePath
from fgm._support.tables.column import as_text
from fgm._support.tables.formats import Format, format_of
from fgm._support.types import Integers
from fgm._surrogates.traces import patterns, requests
from fgm._surrogates.traces.cells import label_codes, lists_in, object_array
from fgm._surrogates.traces.prefixes import id_lists

Columns: TypeAlias = Mapping[str, NDArray[Any]]

_SERVER = "http://localhost:8000"
_SGLANG_SERVER = "http://localhost:30000"
# The share of later turns that must be longer than all that came before, to show that a log's
# input lengths include the conversation so far. A few are cut to fit the model's window.
_SHARE_OF_GROWING_TURNS = 0.9


@dataclass(frozen=True)
class WrittenTrace:
    """What a command line must say about a file."""

    path: str
    rows: int
    block: int | None  # None without block ids


def _aiperf_command(trace: WrittenTrace) -> list[str]:
    return [
        *("aiperf", "profile", "--model", "MODEL", "--url", _SERVER),
        *("--endpoint-type", "chat", "--streaming", "--extra-inputs", "ignore_eos:true"),
        *("--input-file", trace.path, "--custom-dataset-type", "mooncake_trace"),
        "--fixed-schedule",
        *(("--isl-block-size", str(trace.block)) if trace.block else ()),
    ]


def _guidellm_command(trace: WrittenTrace) -> list[str]:
    data: dict[str, Any] = {"kind": "mooncake" if trace.block else "trace_synthetic"}
    data["source"] = {"kind": "json_file", "path": trace.path}
    if trace.block:
        data["hash_id_block_size"] = trace.block
    return [
        *("guidellm", "run", "--backend", f"kind=openai_http,target={_SERVER},model=MODEL"),
        *("--profile", "kind=replay,schedule_turn=timestamp"),
        *("--data", json.dumps(data, separators=(",", ":"), ensure_ascii=False)),
    ]


def _vllm_command(trace: WrittenTrace) -> list[str]:
    return [
        *("vllm", "bench", "serve", "--backend", "vllm", "--model", "MODEL", "--base-url", _SERVER),
        *("--dataset-name", "timed_trace", "--dataset-path", trace.path),
        *("--timed-trace-chunk-hash-size", str(trace.block), "--timed-trace-sec-multiplier", "1"),
        *("--num-prompts", str(trace.rows)),
    ]


def _sglang_command(trace: WrittenTrace) -> list[str]:
    # Only the backend "sglang" follows the timestamps.
    return [
        *("python", "-m", "sglang.benchmark.serving", "--backend", "sglang"),
        *("--model", "MODEL", "--base-url", _SGLANG_SERVER),
        *("--dataset-name", "mooncake", "--dataset-path", trace.path),
        *("--use-trace-timestamps", "--num-prompts", str(trace.rows)),
    ]


@dataclass(frozen=True)
class LoadTester:
    name: str
    timestamps: Literal["s", "ms"]
    command: Callable[[WrittenTrace], list[str]]
    needs_ids: bool = False  # it builds each prompt from the block ids alone
    fixed_block: int | None = None  # the tokens that it sends for each id, whatever the file says
    has_sessions: bool = False


TOOLS = {
    "aiperf": LoadTester("AIPerf", "ms", _aiperf_command, has_sessions=True),
    "guidellm": LoadTester("GuideLLM", "s", _guidellm_command),
    "vllm": LoadTester("vLLM", "s", _vllm_command, needs_ids=True),
    "sglang": LoadTester("SGLang", "ms", _sglang_command, needs_ids=True, fixed_block=128),
}


def load_tester(tool: str) -> LoadTester:
    return TOOLS[checks.choice("tool", tool, TOOLS)]


def trace_format(tool: str | None, path: FilePath) -> Format:
    """Every one of the tools reads plain JSON Lines, and some read nothing else."""
    if tool is None:
        return format_of(path)
    form = Format("jsonl", compression=None)
    if path != "-" and format_of(path) != form:
        raise ValueError(f'tool="{tool}" writes plain JSON Lines; end {os.fspath(path)} in .jsonl')
    return form


class ToolLayout:
    """Turns the pieces of one run, in order, into those that a load tester reads.

    Parameters
    ----------
    tool : str
    real : mapping
        The log's cells, from which the columns are found and checked before anything is written.
    prefixes, sessions : str or None
        The columns that the model was told of. Otherwise they are looked for by name.
    made_ids : bool
        Whether the pieces have been given `hash_ids` that the log has not.
    """

    def __init__(
        self,
        tool: str,
        real: Columns,
        *,
        prefixes: str | None,
        sessions: str | None,
        made_ids: bool,
    ) -> None:
        self._tester = tester = load_tester(tool)
        self._input = requests.length_column("input_length", real, f'tool="{tool}"')
        self._output = requests.length_column("output_length", real, f'tool="{tool}"')
        inputs = self._checked_counts(real, self._input)
        outputs = self._checked_counts(real, self._output)
        self._rows = 0
        self.notes: list[str] = []

        self._ids = "hash_ids" if made_ids else prefixes or _column_for("hash_ids", real)
        log_block = requests.USUAL_BLOCK
        if self._ids is not None and not made_ids:
            log_block = _block_of(self._ids, real, inputs)
        self._blocks = None
        if self._ids is not None or tester.needs_ids:
            self._blocks = _BlockNumbering(log_block, tester.fixed_block or log_block)
            self._note_blocks()

        self._sessions = None
        self._contexts: dict[str, int] | None = None
        if tester.has_sessions:
            self._sessions = sessions or _column_for("session_id", real)
        if self._sessions is not None:
            self._choose_turn_lengths(label_codes(real[self._sessions]), inputs, outputs)

        used = {self._input, self._output, self._ids, self._sessions}
        if unused := [name for name in real if name not in used]:
            self.notes.append(f"Left out for {tester.name}: {', '.join(unused)}.")

    def _checked_counts(self, real: Columns, name: str) -> Integers:
        counts = requests.token_counts(name, real[name])
        if zeros := np.count_nonzero(counts == 0):
            doubt(
                f"{name!r} is 0 in {zeros} of the log's rows, which {self._tester.name} cannot "
                "ask for; those requests get 1 token"
            )
        return counts

    def _note_blocks(self) -> None:
        name = self._tester.name
        if self._ids is None:
            self.notes.append(
                f"{name} builds its prompts from hash_ids, so each request has ids of its own, "
                "and no prefix is shared; prefix_hits= shares some."
            )
        if block := self._tester.fixed_block:
            self.notes.append(
                f"{name} ignores input_length and sends about {block} tokens for each id, so "
                f"each id here stands for {block} tokens."
            )

    def _choose_turn_lengths(self, sessions: Integers, inputs: Integers, outputs: Integers) -> None:
        """AIPerf puts the conversation so far before each turn, and must not count it twice."""
        before = patterns.neighbours(sessions)[0]
        is_later = (before >= 0) & (sessions >= 0)
        if not is_later.any():
            return
        grows = inputs >= (inputs + outputs)[before]
        if grows[is_later].mean() >= _SHARE_OF_GROWING_TURNS:
            self._contexts = {}
            self.notes.append(
                f"{self._tester.name} sends a session's earlier turns with each new one, and the "
                "log's lengths include them, so a later turn's input_length is only what it adds."
            )
        else:
            doubt(
                f"{self._tester.name} sends a session's earlier turns with each new one, so the "
                f"server will see longer prompts than {self._input!r} says; that is right only if "
                "the column counts just the tokens that a turn adds"
            )

    def __call__(self, piece: Events) -> Events:
        inputs = np.maximum(requests.token_counts(self._input, piece.columns[self._input]), 1)
        outputs = np.maximum(requests.token_counts(self._output, piece.columns[self._output]), 1)
        ids = None if self._ids is None else lists_in(piece.columns[self._ids])
        ids = ids or [[]] * inputs.size
        sessions = None if self._sessions is None else self._session_names(piece)
        if sessions is not None and self._contexts is not None:
            added = _added_tokens(self._contexts, sessions, inputs, outputs)
            # The ids name the start of the whole prompt, which AIPerf now supplies itself.
            is_whole = (added == inputs).tolist()
            ids = [blocks if whole else [] for blocks, whole in zip(ids, is_whole, strict=True)]
            inputs = added

        columns: dict[str, NDArray[Any]] = {"input_length": inputs, "output_length": outputs}
        if self._blocks is not None:
            columns["hash_ids"] = object_array(map(self._blocks.renumber, ids, inputs.tolist()))
        if sessions is not None:
            columns["session_id"] = object_array(sessions)
        self._rows += inputs.size
        return Events(piece.values, replace(piece.style, id_names=()), columns=columns)

    def _session_names(self, piece: Events) -> list[str]:
        """A row without a session is one of its own."""
        names = map(as_text, piece.columns[str(self._sessions)].tolist())
        return [name or f"request-{row}" for row, name in enumerate(names, self._rows)]

    def command(self, path: FilePath) -> str:
        """The shell command that replays the pieces so far, once they are saved under `path`."""
        block = None if self._blocks is None else self._blocks.block
        return shlex.join(self._tester.command(WrittenTrace(os.fspath(path), self._rows, block)))


def _column_for(field: str, real: Columns) -> str | None:
    return next(iter(requests.columns_for(field, real)), None)


def _block_of(name: str, real: Columns, inputs: Integers) -> int:
    lists = id_lists(real[name])
    if lists is None:
        raise ValueError(f"the column {name!r} must hold lists of block ids, such as [0, 1, 2]")
    block = requests.find_block(inputs, np.array(list(map(len, lists))))
    if block is None:
        doubt(
            f"no size of block gives the rows as many ids as {name!r} has; each id is taken to "
            f"stand for {requests.USUAL_BLOCK} tokens, and the lists are cut or filled up to match"
        )
    return block or requests.USUAL_BLOCK


def _added_tokens(
    contexts: dict[str, int], sessions: list[str], inputs: Integers, outputs: Integers
) -> Integers:
    """What each turn adds to its session, whose tokens so far are kept in `contexts`."""
    added = []
    for session, whole, answer in zip(sessions, inputs.tolist(), outputs.tolist(), strict=True):
        context = contexts.get(session, 0)
        added.append(max(whole - context, 1))
        contexts[session] = context + added[-1] + answer
    return np.array(added, dtype=np.int64)


class _BlockNumbering:
    """Gives a prompt exactly one id for each `block` tokens, from ids for each `log_block`.

    Two blocks get the same id only if they end at the same place in the same block of the log.
    So no id stands for two lengths, which AIPerf would refuse.
    """

    def __init__(self, log_block: int, block: int) -> None:
        self._log_block = log_block
        self.block = block
        self._known: dict[tuple[Hashable, int], int] = {}
        self._unused = itertools.count()

    def renumber(self, log_ids: list[Hashable], length: int) -> list[int]:
        ids = []
        for start in range(0, length, self.block):
            last_token = min(start + self.block, length) - 1
            position, offset = divmod(last_token, self._log_block)
            if position >= len(log_ids):
                ids.append(next(self._unused))
                continue
            key = log_ids[position], offset
            if key not in self._known:
                self._known[key] = next(self._unused)
            ids.append(self._known[key])
        return ids
