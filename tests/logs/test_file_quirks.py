"""A file as people save it gives the same events as a clean one."""

import bz2
import csv
import gzip
import io
import json
import lzma
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fgm
from fgm._logs import source

CLEAN = "user,time,size\nZoé,10.5,3\nAl,12.25,1\nZoé,20,7\nAl,1200.75,2\n"
HEADER, *ROWS = CLEAN.splitlines(keepends=True)
BODY = "".join(ROWS)
TIMES = [10.5, 12.25, 20, 1200.75]
RECORDS = [{"user": row.split(",")[0], "time": time} for row, time in zip(ROWS, TIMES, strict=True)]

SAME = {
    "clean": CLEAN,
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "one stray byte": CLEAN.encode().replace("é".encode(), b"\xe9", 1),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.rstrip(),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "quoted thousands": CLEAN.replace("1200.75", '"1,200.75"'),
    "exponent": CLEAN.replace("1200.75", "1.20075E+03"),
    "full-width digits": CLEAN.replace("20,", "\uff12\uff10,"),
    "bars": CLEAN.replace(",", " | "),
    "aligned": "".join("  " + row.replace(",", " \t ") for row in [HEADER, *ROWS]),
    "aligned with a unit": CLEAN.replace(",", "  ").replace("time", "time (s)"),
    "spaces": CLEAN.replace(",", ", "),
    "all quoted": '"' + CLEAN.rstrip().replace(",", '","').replace("\n", '"\n"') + '"',
    "quoted line break": CLEAN.replace(",3\n", ',"a, ""b""\n# c"\n'),
    "stray quote": CLEAN.replace(",3\n", ',5" disk\n').replace(",7\n", ',3" disk\n'),
    "comments": '# 2 of "them\n' + HEADER + "# a,5,b\n" + BODY + "#end\n",
    "commented header": "# " + CLEAN,
    "blank rows": "\n" + HEADER + "\n,,\n" + "  \n".join(ROWS) + ",,\n\n",
    "title": "Event times 2024,,\nExported,2024-01-01\n,,\n" + CLEAN,
    "two header rows": "Who,,Values\n" + CLEAN,
    "units": HEADER + ",s,kB\n" + BODY,
    "totals": CLEAN + "Total,1243.5,13\n",
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "trailing separators": HEADER + BODY.replace("\n", ",\n"),
    "row numbers from R": (
        HEADER + "".join(f'"{i}",{row}' for i, row in enumerate(ROWS, 1))
    ).replace(",", " "),
    "upper case": HEADER.upper() + BODY,
    "newest first": HEADER + "".join(reversed(ROWS)),
    "json lines": "\n\n".join(map(json.dumps, RECORDS)),
    "json array": json.dumps(RECORDS),
    "indented json array": json.dumps(RECORDS, indent=1),
    "indented json records": "\n".join(json.dumps(record, indent=1) for record in RECORDS),
    "wrapped json array": json.dumps({"count": 4, "data": RECORDS}),
    "json columns": json.dumps({"user": [record["user"] for record in RECORDS], "time": TIMES}),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "log"


@pytest.mark.parametrize("quirk", SAME)
def test_a_quirk_changes_nothing(path, quirk):
    content = SAME[quirk]
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    assert fgm.read_events(path).times.tolist() == TIMES
    log = fgm.read_events(path, time="Time", by="user")
    assert {key: group.times.tolist() for key, group in log.groups.items()} == {
        "Zoé": TIMES[::2],
        "Al": TIMES[1::2],
    }
    assert log.skipped == 0


def test_a_code_page_is_noted_and_can_be_named(path):
    path.write_bytes("кто,время\nЯн,1\nЯн,5\n".encode("cp1251"))
    assert any("encoding=" in note for note in fgm.read_events(path).notes)
    assert list(fgm.read_events(path, by="КТО", encoding="cp1251").groups) == ["Ян"]  # noqa: RUF001


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SAME["gzip"])))
    assert fgm.read_events("-").times.tolist() == TIMES


def test_hashtags_are_data(path):
    path.write_text("tag,time\n#a,1\n#b,5\n#a,9\n")
    assert fgm.read_events(path, by="tag").groups["#a"].times.tolist() == [1, 9]


def test_a_long_cell_after_the_sample_is_not_cut(path):
    path.write_text("t\n" + "1\n" * 600 + "1234567890123456\n")
    assert fgm.read_events(path).times[-1] == 1234567890123456


def test_json_keeps_digits_and_reaches_nested_keys(path):
    path.write_text(
        '{"ts": 1700000000000000001, "by": {"id": 1.0}}\n'
        '{"by": {"id": 1}, "ts": 1700000000000000004}'
    )
    log = fgm.read_events(path, by="by.id")
    assert log.intervals().tolist() == [3]
    assert list(log.groups) == ["1.0", "1"]


@pytest.mark.parametrize(
    "array",
    [
        np.array([1, 3, 7]),
        np.array([1, 3, 7], ">f4"),
        np.array([[1, 3, 7]]),
        np.array([[5, 1], [5, 3], [5, 7]], float),
        np.array([7, 1, 3], "M8[s]").astype("M8[ns]"),
        np.array([1000, 3000, 7000], "m8[ms]"),
        np.array([("a", 3), ("b", 1), ("a", 7)], [("id", "U1"), ("time", "i4")]),
    ],
)
def test_npy(tmp_path, array):
    np.save(tmp_path / "log.npy", array)
    assert fgm.read_events(tmp_path / "log.npy").intervals().tolist() == [2, 4]


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array([1, None]), "Python objects"),
        (np.zeros((2, 2, 2)), "shape"),
        (np.zeros(0), "shape"),
        (np.array([1, np.nan, 3]), "row 2: 'nan'"),
    ],
)
def test_bad_npy(tmp_path, array, message):
    np.save(tmp_path / "log.npy", array)
    with pytest.raises(ValueError, match=message):
        fgm.read_events(tmp_path / "log.npy")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"time,user\n", "no rows of data"),
        (b"# nothing yet\n", "no rows of data"),
        (b"time\nnow\nlater\n", "line 2: 'now'"),
        (b"PK\x03\x04....", "Excel"),
        (b"\x00\x01\x02\x00\x00\x00\xff\x00", "not text"),
        (SAME["gzip"][:-9], "cut short"),
        (SAME["utf-16"][:-1], "line 5 is not valid utf-16"),
        (json.dumps(RECORDS).encode()[:-1], "record 5: .*cut short"),
        (json.dumps(RECORDS, indent=1).encode()[:-9], "record 4: .*cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files(path, content, message):
    path.write_bytes(content)
    with pytest.raises(ValueError, match=message):
        fgm.read_events(path)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_LINES"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_counts_unpacked_content(path, monkeypatch, limit, pack):
    monkeypatch.setattr(source, limit, 1000)
    path.write_bytes(pack(b"1\n" * 5000))
    with pytest.raises(ValueError, match="size limit"):
        fgm.read_events(path)


@settings(max_examples=60, deadline=None)
@given(
    st.lists(st.text('ab ,;"\n#\t', max_size=6), min_size=3, max_size=6), st.sampled_from(",;\t")
)
def test_any_quoted_text_leaves_the_times_alone(tmp_path_factory, texts, separator):
    path = tmp_path_factory.getbasetemp() / "quoted.csv"
    with path.open("w", newline="") as file:
        rows = [(100 * i, text) for i, text in enumerate(texts, 1)]
        csv.writer(file, delimiter=separator).writerows([("time", "text"), *rows])
    assert fgm.read_events(path).times.tolist() == [time for time, _ in rows]
