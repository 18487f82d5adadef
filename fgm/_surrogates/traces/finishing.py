"""The steps that come after a run's times are final: other times, made ids, a tool's layout."""

from dataclasses import replace

from fgm._logs.events import Events, Style
from fgm._support.doubt import doubt
from fgm._support.files import FilePath
from fgm._surrogates.options import SampleOptions
from fgm._surrogates.rows import RowModel
from fgm._surrogates.traces.prefixes import PrefixMaker
from fgm._surrogates.traces.tools import ToolLayout, load_tester
from fgm._surrogates.traces.trace_rows import TraceRows

_HIT_RATE_TOLERANCE = 0.02


def with_tools_unit(options: SampleOptions) -> SampleOptions:
    """A load tester settles the timestamps."""
    if options.tool is None:
        return options
    unit = load_tester(options.tool).timestamps
    if options.timestamps not in (None, unit):
        raise ValueError(f'tool="{options.tool}" takes timestamps="{unit}"; leave that out')
    return replace(options, timestamps=unit)


class Finishing:
    """Takes the pieces of one run, in order.

    Attributes
    ----------
    remarks : list of str
    """

    def __init__(self, rows: RowModel, options: SampleOptions, log_style: Style) -> None:
        self._options = options
        self._rows = trace = rows if isinstance(rows, TraceRows) else None
        prefixes = trace.prefixes.column if trace and trace.prefixes else None
        sessions = trace.sessions.column if trace and trace.sessions else None
        self.remarks: list[str] = []
        self._maker = None
        if options.prefix_hits is not None:
            self._maker = PrefixMaker(options.prefix_hits, rows.real_cells, prefixes)
        self._layout = None
        if options.tool is not None:
            self._layout = ToolLayout(
                options.tool,
                rows.real_cells,
                prefixes=prefixes,
                sessions=sessions,
                made_ids=self._maker is not None,
            )
            self.remarks += self._layout.notes
            if log_style.id_names:
                self.remarks.append("The ids of by= are left out: no load tester reads them.")
            _doubt_the_unit(log_style)

    def __call__(self, piece: Events) -> Events:
        if self._rows is not None:
            piece = self._rows.with_other_times(piece, self._options.timestamps)
        for step in self._maker, self._layout:
            if step is not None:
                piece = step(piece)
        return piece

    def close(self) -> None:
        """Call this after the last piece."""
        wanted = self._options.prefix_hits
        if self._maker is None or wanted is None:
            return
        if wanted - self._maker.reached > _HIT_RATE_TOLERANCE:
            doubt(
                f"only {self._maker.reached:.2f} of the blocks hit, for prefix_hits={wanted}: "
                "this run's prompts are too few or too short to share more"
            )

    def command(self, path: FilePath) -> str | None:
        """That of the load tester, if there is one, for the pieces so far."""
        return None if self._layout is None else self._layout.command(path)


def _doubt_the_unit(style: Style) -> None:
    if not (style.dated or style.unit) and style.time_names == ("timestamp",):
        doubt(
            "the log's timestamps are taken for seconds, but in the Mooncake layout they count "
            'milliseconds; fit the log with unit="ms", or with unit="s" if seconds are right'
        )
