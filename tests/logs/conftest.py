import json
import re
import warnings
from typing import NamedTuple

import numpy as np
import pytest

import fgm


@pytest.fixture
def read_file(tmp_path):
    """Reads text or bytes as a file."""

    def write_and_read(content, **options):
        path = tmp_path / "log"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return fgm.read_events(path, **options)

    return write_and_read


class Outcome(NamedTuple):
    intervals: np.ndarray | None  # None if the read stopped
    message: str  # of the error or the warnings

    def matches(self, expected):
        found = self.intervals
        if found is None or len(found) != len(expected):
            return False
        return np.allclose(found, expected, rtol=0, atol=2e-6)

    @property
    def advice(self):
        """The options that the message spells out."""
        found = re.findall(r'pass (time|format)=(\[.*?\]|".*?"|\d+)', self.message)
        return {name: json.loads(value) for name, value in found}


@pytest.fixture
def try_file(read_file):
    """Reads text as a file, and returns what came of it."""

    def read_and_listen(content, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", fgm.FgmWarning)
            try:
                intervals = read_file(content, **options).intervals()
            except ValueError as error:
                return Outcome(None, str(error))
        return Outcome(intervals, " ".join(str(warning.message) for warning in caught))

    return read_and_listen
