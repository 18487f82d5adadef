"""The made-up log that the manual's examples use."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fgm._distributions.exponential import Exponential
from fgm._process.process import Process
from fgm._process.rate import Rate
from fgm._support.extras import needs_extra
from fgm._support.public import public
from fgm._support.types import Floats, Integers
from fgm._support.zones import DAY

if TYPE_CHECKING:
    import pandas

_FIRST_DAY = np.datetime64("2024-03-04", "s")
_DAYS = 28
_HOURS = [0, 7, 9, 12, 14, 18, 22, 24]
_LEVELS = [0.05, 0.8, 2.4, 1.4, 2.2, 0.6, 0.2]
_PEOPLE = 40
_TEAM = 5
_SECONDS_BETWEEN_CHATS = 2000
_SECONDS_BETWEEN_MESSAGES = 40
_MESSAGES_IN_CHAT = 4
_SHARE_ACROSS_TEAMS = 0.15
_SHARE_WITH_A_THIRD = 0.25
_MEAN_SIZE = 200


@public
def example_log() -> pandas.DataFrame:
    """A small made-up log to try things on: four weeks of messages among 40 people.

    It has a daily cycle, and chats that come in bursts. It is the same on every call.

    Returns
    -------
    pandas.DataFrame
        One row a message, in order of time, with the columns ``time``, ``sender``, ``receiver``,
        ``chat`` (the conversation's number) and ``size`` (in characters).

    Examples
    --------
    >>> fgm.example_log().columns.tolist()
    ['time', 'sender', 'receiver', 'chat', 'size']
    """
    with needs_extra("io", "example_log"):
        import pandas

    cycle = Rate(np.multiply(_HOURS, 3600), _LEVELS, periodic=True)
    starts = _bursty(_SECONDS_BETWEEN_CHATS).events(_DAYS * DAY, rate=cycle, rng=1)
    lengths = np.ceil(Exponential(_MESSAGES_IN_CHAT).rvs(starts.size, rng=2)).astype(np.intp)
    chats = np.repeat(np.arange(starts.size), lengths)
    firsts = (np.cumsum(lengths) - lengths)[chats]
    clock = np.cumsum(2 + Exponential(_SECONDS_BETWEEN_MESSAGES).rvs(chats.size, rng=3))
    seconds = (starts[chats] + clock - clock[firsts]).astype(np.int64)
    senders, receivers = _people(chats, turns=np.arange(chats.size) - firsts)
    order = np.argsort(seconds, kind="stable")
    return pandas.DataFrame(
        {
            "time": _FIRST_DAY + seconds[order],
            "sender": [f"p{person:02}" for person in senders[order]],
            "receiver": [f"p{person:02}" for person in receivers[order]],
            "chat": chats[order] + 1,
            "size": np.ceil(_bursty(_MEAN_SIZE).sample(chats.size, rng=4)).astype(np.int64),
        }
    )


def _bursty(mean: float) -> Process:
    return Process(Exponential(mean), 0.3, copula="gaussian", hurst=0.7)


def _uniform(size: int, seed: int) -> Floats:
    """From fgm's own generator, since NumPy may change the values of its seeds."""
    return np.asarray(np.exp(-Exponential(1).rvs(size, rng=seed)))


def _people(chats: Integers, turns: Integers) -> tuple[Integers, Integers]:
    """A host and a guest take turns, and now and then the host's team-mate stands in."""
    count = chats[-1] + 1
    hosts = (_uniform(count, 5) ** 1.5 * _PEOPLE).astype(np.intp)
    seats = 1 + (_uniform(count, 6) * (_TEAM - 2)).astype(np.intp)
    teams = hosts // _TEAM * _TEAM
    guests = teams + (hosts + seats) % _TEAM
    thirds = teams + (hosts + seats + 1) % _TEAM
    across = _uniform(count, 7) < _SHARE_ACROSS_TEAMS
    guests[across] = (guests + _TEAM * seats)[across] % _PEOPLE
    stands_in = _uniform(chats.size, 8) < _SHARE_WITH_A_THIRD
    one, other = np.where(stands_in, thirds[chats], hosts[chats]), guests[chats]
    is_reply = turns % 2 == 1
    return np.where(is_reply, other, one), np.where(is_reply, one, other)
