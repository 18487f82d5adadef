"""The former home of `count_of`, which is in `wording`."""

from fgm._logs.wording import count_of as count_of
