"""The events of a temporal network."""

from __future__ import annotations

import itertools
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from fgm._networks.contacts import Contacts, Nodes, write_contacts
from fgm._support.extras import needs_extra
from fgm._support.public import public
from fgm._support.types import Floats

if TYPE_CHECKING:
    import pandas

_ROWS_IN_PIECE = 1 << 16


@public
@dataclass(frozen=True, eq=False, repr=False)
class TemporalNetwork:
    """The events of a network in order of time, as `temporal_network` returns them.

    Simultaneous events follow the order of their edges. ``len`` gives the number of events. The
    three arrays are also its attributes.

    Parameters
    ----------
    source : ndarray
        The label at the first end of each event's edge.
    target : ndarray
        The label at its second end.
    time : ndarray
        When each event happens.

    Examples
    --------
    >>> process = fgm.Process(fgm.Exponential(10), 0.2)
    >>> network = fgm.temporal_network([("a", "b"), ("b", "c")], process, 30, rng=3)
    >>> network
    <TemporalNetwork of 8 events>
    >>> network.source[0], network.target[0], round(float(network.time[0]), 1)
    ('b', 'c', 0.4)
    """

    source: NDArray[Any]
    target: NDArray[Any]
    time: Floats

    def __len__(self) -> int:
        return self.time.size

    def __repr__(self) -> str:
        return f"<TemporalNetwork of {len(self)} events>"

    def to_pandas(self) -> pandas.DataFrame:
        """The events as a table. It needs pandas, which the ``io`` extra installs.

        Returns
        -------
        pandas.DataFrame
            A row for each event, with the columns ``source``, ``target`` and ``time``.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(10), 0.2)
        >>> network = fgm.temporal_network([("a", "b"), ("b", "c")], process, 30, rng=3)
        >>> network.to_pandas().head(3).round(1)
          source target  time
        0      b      c   0.4
        1      a      b   4.2
        2      b      c  11.5
        """
        with needs_extra("io", "to_pandas"):
            import pandas
        return pandas.DataFrame({"source": self.source, "target": self.target, "time": self.time})

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the events with exact times. A failure leaves an existing file as it was.

        Parameters
        ----------
        path : str or path
            Its ending chooses the format. ``.csv``, ``.tsv``, ``.jsonl``, ``.parquet`` and
            ``.npy`` get the columns ``time``, ``source`` and ``target``. Any other gives a contact
            list in plain text, with ``t i j`` on each line. A further ``.gz``, ``.bz2`` or ``.xz``
            compresses it.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(10), 0.2)
        >>> network = fgm.temporal_network([("a", "b"), ("b", "c")], process, 30, rng=3)
        >>> network.write("contacts.csv")
        >>> from pathlib import Path
        >>> Path("contacts.csv").read_text().splitlines()[0]
        'time,source,target'
        """
        ends = self.source, self.target
        if all(end.dtype.kind in "iu" for end in ends):
            write_contacts(path, [(self.time, *ends)], None)
            return
        starts = range(0, max(len(self), 1), _ROWS_IN_PIECE)
        spans = [slice(start, start + _ROWS_IN_PIECE) for start in starts]
        labels = (end[span].tolist() for span in spans for end in ends)
        nodes = Nodes(itertools.chain.from_iterable(labels), path)

        def piece(span: slice) -> Contacts:
            source, target = (nodes.numbers(end[span].tolist()) for end in ends)
            return self.time[span], source, target

        write_contacts(path, map(piece, spans), nodes)
