from typing import NamedTuple

import pytest

from fgm._cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def assert_refused(self, cause):
        assert self.status != 0
        assert self.out == ""
        assert self.err.startswith("fgm: error: ")
        assert self.err.count("\n") == 1
        assert cause in self.err


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        try:
            status = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run
