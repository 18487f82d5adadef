"""A table that a release read right is still read right.

Each record is a made-up table with its true intervals, and what each release read from it: its
intervals, or null if it stopped. Add records, and a key for each new release; rewrite none.
"""

import json
from pathlib import Path

import pytest

import fgm

RELEASES = ("e69d2bf", "f5e5de5")
TABLES = json.loads((Path(__file__).parent / "tables" / "ordinary.json").read_text())


@pytest.mark.filterwarnings("ignore::fgm.FgmWarning")
@pytest.mark.parametrize("table", TABLES, ids=lambda table: table["text"].partition("\n")[0])
def test_what_a_release_read_right_is_read_right(tmp_path, table):
    assert any(table[release] == table["intervals"] for release in RELEASES)
    (tmp_path / "log").write_text(table["text"])
    log = fgm.read_events(tmp_path / "log", **table["options"])
    assert log.intervals().tolist() == pytest.approx(table["intervals"], abs=1e-6)
