"""Headers that are easily missed, unusual cells, and files that are too much."""

import errno
import gzip
import io
import json
from unittest.mock import Mock

import numpy as np
import pytest

from fgm._logs.formats import json_records
from fgm._support.files import replacing

CASES = {
    "after a hash": ("#ID,OT,Lat\na1,10,-38.5\na7,40,-41.1\n", {"time": "OT"}, [30]),
    "after a hash, above a rule": (
        "# time mag\n# ---- ---\n10 2.5\n40 1.5\n",
        {"time": "time"},
        [30],
    ),
    "japanese": ("年,月,日,時,分\n2024,3,1,9,0\n2024,3,1,9,5\n", {}, [300]),
    "beside row names": ('"time" "mag"\n"2" 10.0 1.4\n"9" 40.0 3.4\n', {"time": "time"}, [30]),
    "beside an index with gaps": ("time,mag\n2,10.0,1.4\n9,40.0,3.4\n", {}, [30]),
    "beside an index and compact stamps": (
        "time,n\n0,202403010900,7\n1,202403010905,3\n",
        {},
        [300],
    ),
    "shorter than the rows": ("user,time,rest\n7,10.0,1,2,3\n3,40.0,4,5,6\n", {}, [30]),
    "one short at the end": ("time,x\n10.5,7,3\n40.5,2,1\n", {}, [30]),
    "longer than most rows": (
        "Time  Type  Aux\n0:00.5  +  (N\n0:10.5  N\n1:00.5  N\n",
        {},
        [10, 50],
    ),
    "names with spaces": (
        "Event code   Origin time           Mag\n"
        "a1           2024-03-01 09:00:00   2.0\n"
        "a2           2024-03-01 09:00:30   2.1\n",
        {"time": "Origin time", "carry": "Mag"},
        [30],
    ),
    "remarks beside rows": (
        "n,time,x\n1,2024-03-01 09:00,1.0,Details\n2,2024-03-01 09:01,2.0\n3,2024-03-01 09:03,3\n",
        {},
        [60, 120],
    ),
    "comments after semicolons": (
        "; Version: 2\n; 3 jobs; all done\n;\n10 4\n; a\n40 1\n50 9\n",
        {},
        [30, 10],
    ),
    "an empty first cell": (";t\n;10\n;40\n", {}, [30]),
    "control characters": (
        "".join(f"20240314-12:58:{s}.123 : 8=FIX\x019=6\x0135=0\x0134=1\x01\n" for s in (10, 40)),
        {},
        [30],
    ),
    "timedeltas": ("time\n0 days 23:59:50\n2 days 00:00:07.5\n", {}, [86417.5]),
    "timedeltas of Python": ('time\n23:59:50\n"1 day, 0:00:07"\n', {}, [17]),
    "minutes and seconds": ("time\n0:00.039\n75:01.039\n", {}, [4501]),
    "unpadded hhmm": ("t\n5\n45\n105\n1230\n", {"format": "%H%M"}, [2400, 1200, 41100]),
    "unpadded hhmmss": ("t\n45\n105\n10000\n", {"format": "%H%M%S"}, [20, 3535]),
    "an hour in a compact date": ("date,minute\n2024030109,5\n2024030110,0\n", {}, [3300]),
    "hours, minutes and seconds alone": ("hour,minute,second\n9,5,0\n9,7,30\n", {}, [150]),
    "a year after its day and month": (
        "a,b,c\n28,2,2023\n1,3,2023\n",
        {"time": [1, 2, 3]},
        [86400],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_file_is_read(read_file, name):
    text, options, intervals = CASES[name]
    log = read_file(text, **options)
    assert log.intervals().tolist() == intervals
    assert read_file(text, **log.spec.arguments).intervals().tolist() == intervals


def test_names_that_fit_only_by_their_number_are_not_used(try_file):
    rows = [f"{i} 2021.03.14 08:0{i}:00 2.{i} FAR SEA" for i in range(4)]
    text = "\n".join(["No Origin date Origin time Mag", *rows])
    found = try_file(text, time=[2, 3])
    assert found.matches([60] * 3) and "do not line up" in found.message
    assert "no header that fits" in try_file(text, carry="Mag").message


def test_blank_lines_keep_the_line_numbers(read_file):
    blanks = b"\n" * 3_000_000
    with pytest.raises(ValueError, match="line 3000004: 'x'"):
        read_file(gzip.compress(b"t\n1\n5\n" + blanks + b"x\n9\n", 1))


def test_packing_has_a_limit(read_file):
    packed = b"t\n1\n5\n"
    for _ in range(3):
        packed = gzip.compress(packed)
    assert len(read_file(packed)) == 2
    with pytest.raises(ValueError, match="more than 3 times"):
        read_file(gzip.compress(packed))


def test_a_json_object_is_measured_before_it_is_decoded(read_file, monkeypatch):
    rows = [{"t": i * i, "text": 'a "}" \\' + "x" * 500} for i in range(8000)]
    text = json.dumps({"rows": rows})
    assert len(read_file(text)) == 8000
    monkeypatch.setattr(json_records, "_LONGEST_RECORD", 2**21)
    with pytest.raises(ValueError, match="size limit of 2 MiB"):
        read_file(text)
    assert len(read_file(json.dumps(rows))) == 8000


def test_a_lack_of_memory_is_no_damage(read_file, monkeypatch):
    np.save(file := io.BytesIO(), np.arange(5.0))
    with pytest.raises(ValueError, match="damaged"):
        read_file(file.getvalue().replace(b"(5,), }" + b" " * 12, b"(5000000000000,), }"))
    for error in (MemoryError(), OSError("malloc of size 64 failed")):
        monkeypatch.setattr(np, "load", Mock(side_effect=error))
        with pytest.raises(MemoryError):
            read_file(file.getvalue())


def test_a_failed_write_names_its_file(tmp_path):
    with pytest.raises(OSError, match=r"No space.*out\.csv"), replacing(tmp_path / "out.csv"):
        raise OSError(errno.ENOSPC, "No space left on device")
