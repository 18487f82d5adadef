"""Event logs: reading them as people save them, and writing synthetic ones like them."""

from fgm._reading.log import EventLog
from fgm._reading.read import read_events

__all__ = ["EventLog", "read_events"]
