"""Tables for a person to read."""

from fgm._compare.tables import text_table as table

__all__ = ["table"]
