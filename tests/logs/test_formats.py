"""One table in every format and frame, and the columns that come along."""

import gzip
import io
import json
import pickle
import re
import subprocess
import sys
import tarfile
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import fgm
from fgm._cli import reading
from fgm._cli.main import main
from fgm._logs import source
from fgm._logs.edge_list import read_edge_list
from fgm._logs.log import events_of
from fgm._logs.read import with_columns

TIMES = pd.Timestamp("2024-03-31 00:59:59") + pd.to_timedelta([0, 1250, 61_500], "ms")
FRAME = pd.DataFrame({"user": ["Ann Lee", "Bo", "Ann\xa0Lee"], "time": TIMES, "size": [7, 3, 5]})
CSV = FRAME.to_csv(index=False).encode()


def saved(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def zipped(members):
    def save(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)

    return saved(save)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


ROWS = [list(FRAME), *FRAME.to_numpy().tolist()]
FILES = {
    "parquet": saved(FRAME.to_parquet),
    "parquet in gzip": gzip.compress(saved(FRAME.to_parquet)),
    "parquet with an index": saved(FRAME.set_index("time").to_parquet),
    "feather": saved(FRAME.astype({"user": "category"}).to_feather),
    "xlsx": workbook(about=[["Our log"]], log=[["Report"], [], *ROWS, ["Total", None, 15]]),
    "xlsx with date and time": workbook(
        log=[["user", "date", "time"], *([u, t.date(), t.time()] for u, t, _ in ROWS[1:])]
    ),
    "json": FRAME.to_json(orient="records", date_format="iso").encode(),
    "json columns": FRAME.to_json(date_format="iso").encode(),
    "json split": FRAME.to_json(orient="split", date_format="iso").encode(),
    "zip": zipped({"d/": b"", "d/log.csv": CSV, "__MACOSX/._log.csv": b"\0", "README": b"hi"}),
    "zip of parquet": zipped({"log": saved(FRAME.to_parquet)}),
    "npz": saved(lambda f: np.savez(f, user=FRAME.user.to_numpy(str), time=TIMES.to_numpy())),
}


def assert_is_the_log(log):
    assert log.intervals().tolist() == [1.25, 60.25]
    assert {key: len(group) for key, group in log.groups.items()} == {"Ann Lee": 2, "Bo": 1}


@pytest.mark.parametrize("name", FILES)
def test_a_format_from_a_file_and_from_standard_input(read_file, monkeypatch, name):
    assert_is_the_log(read_file(FILES[name], by="user"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FILES[name])))
    assert_is_the_log(fgm.read_events("-", by="user"))


ZONED = FRAME.assign(time=TIMES.tz_localize("UTC").tz_convert("Europe/Berlin"))


@pytest.mark.parametrize(
    "frame",
    [FRAME, ZONED, FRAME.set_index("time"), FRAME.astype(str), ZONED.astype(object)],
)
def test_pandas_frames(frame):
    assert_is_the_log(fgm.read_events(source=frame, by="user"))


def test_a_frame_keeps_its_zone_and_joins_its_parts():
    assert fgm.read_events(ZONED).tz == "Europe/Berlin"
    parts = pd.DataFrame({"year": 2024.0, "month": 3, "day": [1, 2], "hour": [23, 1]})
    assert fgm.read_events(parts).intervals().tolist() == [7200]
    assert fgm.read_events(pd.Series([0.5, 2.0, 2.25])).intervals().tolist() == [1.5, 0.25]
    with pytest.raises(ValueError, match="DataFrame: row 2"):
        fgm.read_events(pd.DataFrame({"time": [TIMES[0], pd.NaT, TIMES[1]]}))


def test_polars_frames():
    polars = pytest.importorskip("polars")
    assert_is_the_log(fgm.read_events(polars.from_pandas(ZONED), by="user"))


@pytest.mark.parametrize(
    "content",
    [
        workbook(a=[["t"], [1], [2.5]], b=[["t"], [950], [1.025]]),
        zipped({"a": "t\n1\n2.5", "b": "t\n950.0\n1.025\n"}),
        saved(lambda file: np.savez(file, a=[1, 2, 3], b=[1.025, 950])),
    ],
    ids=["xlsx", "zip", "npz"],
)
def test_one_of_several_tables_is_chosen(read_file, content):
    with pytest.raises(ValueError, match=r"'a', 'b'.*sheet="):
        read_file(content)
    assert read_file(content, sheet="B").intervals().tolist() == [948.975]
    with pytest.raises(ValueError, match="names no"):
        read_file(content, sheet=9)


def tar(file):
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("log.csv"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"SQLite format 3\0" + bytes(99), "SQLite"),
        (b"%PDF-1.4\n1 0 obj", "PDF"),
        (pickle.dumps([1, 2]), "pickle"),
        (saved(tar), "tar archive"),
        (zipped({"mimetype": "a", "content.xml": "b"}), "office document"),
        (np.arange(50.0).tobytes(), "not text"),
        (FILES["parquet"][:-20], "Parquet file is damaged"),
        (json.dumps({f"k{i}": i for i in range(60_000)}).encode(), "10,000 keys"),
        (b"1," * 20_000 + b"1\n" + b"2," * 20_000 + b"2\n", "10,000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named_for_what_they_are(read_file, content, message):
    with pytest.raises(ValueError, match=message) as refusal:
        read_file(content)
    assert "encoding=" not in str(refusal.value)


def test_an_endless_line_is_refused(read_file, monkeypatch):
    monkeypatch.setattr(source, "MAX_LINE_BYTES", 2**20)
    with pytest.raises(ValueError, match="a line passes"):
        read_file(b"a" * 2**21)


def test_users_text_cannot_steer_a_terminal(read_file):
    text = '"a\x1b[2J\nb",time\n"x\x1b[1m",1\nX\x1b[1m,5\n"\x07y\nz",\x1b[0m\n'
    with pytest.raises(ValueError, match="line 5") as refusal:
        read_file(text, by=1)
    notes = read_file(text, by=1, skip_bad_rows=True).notes
    assert all(map(str.isprintable, [str(refusal.value), *notes]))


def columns_of(log):
    return {name: cells.tolist() for name, cells in events_of(log).columns.items()}


def test_carried_cells_follow_their_rows_unchanged(read_file):
    log = read_file(
        't,code,cost,note\n9,007,1.50,"a, ""b"""\nx,1,1,c\n4,12,,=1\n',
        carry="all",
        skip_bad_rows=True,
    )
    assert columns_of(log) == {
        "code": ["12", "007"],
        "cost": ["", "1.50"],
        "note": ["=1", 'a, "b"'],
    }
    assert events_of(log).numerals == {"cost"}
    assert columns_of(pickle.loads(pickle.dumps(log))) == columns_of(log)
    log = read_file('{"t": 1, "a": {"b": [1, 2.5, "3"]}}\n{"t": 2, "n": 4}', carry="all")
    assert columns_of(log) == {"n": [None, 4], "a": [{"b": [1, 2.5, "3"]}, None]}
    log = read_file("Mar  5 09:00:00 box up\nMar  5 09:00:10 box job 4", carry="all")
    assert columns_of(log) == {"text": ["box up", "box job 4"]}
    log = read_file(FILES["parquet"], carry={"SIZE": "bytes"})
    assert log.to_pandas().equals(
        FRAME[["time", "size"]]
        .set_axis(["time", "bytes"], axis=1)
        .astype({"time": log.times.dtype})
    )


def test_columns_are_fetched_from_an_unchanged_source(read_file, tmp_path):
    log = read_file(CSV)
    assert columns_of(with_columns(log, "size")) == {"size": ["7", "3", "5"]}
    assert columns_of(with_columns(fgm.read_events(FRAME), {3: "n"})) == {"n": [7, 3, 5]}
    with pytest.raises(ValueError, match="no source"):
        with_columns(pickle.loads(pickle.dumps(log)), "size")
    (tmp_path / "log").write_bytes(CSV.replace(b",7", b",77"))
    with pytest.raises(ValueError, match="has changed"):
        with_columns(log, "size")


@pytest.mark.parametrize(
    "content",
    [
        b"source,target\nNew York,Paris\nNew\xc2\xa0York,'007\n",
        b'"New York" Paris\n"New York" 007 # a remark\n',
        b'[{"to": "Paris", "from": "New York"}, {"from": "New York", "to": "007"}]',
        saved(pd.DataFrame({"a": "New York", "b": ["Paris", "007"]}).to_parquet),
        workbook(edges=[["from", "to"], ["New York", "Paris"], ["New York", "007"]]),
    ],
    ids=["csv", "quoted", "json", "parquet", "xlsx"],
)
def test_edge_lists_come_in_every_format(tmp_path, content):
    (tmp_path / "edges").write_bytes(content)
    edges, _ = read_edge_list(str(tmp_path / "edges"), None, None, None)
    assert edges == [("New York", "Paris"), ("New York", "007")]


def test_a_plain_edge_list_needs_no_extra(tmp_path):
    (tmp_path / "edges").write_text("1 2\n2 3\n")
    code = (
        "import sys; sys.modules.update(pandas=None, pyarrow=None, openpyxl=None);"
        "from fgm._logs.edge_list import read_edge_list as read;"
        "assert read(sys.argv[1], None, None, None)[0] == [('1', '2'), ('2', '3')]"
    )
    subprocess.run([sys.executable, "-c", code, tmp_path / "edges"], check=True)


def test_flags_and_progress_on_a_terminal(tmp_path, monkeypatch, capsys):
    (tmp_path / "log").write_text("d,c\n24/10/27,01:30\n24/10/27,03:30\n24/10/27,03:31\n")
    monkeypatch.setattr(reading, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    flags = ["--time", "d,c", "--format", "%y/%m/%d %H:%M", "--tz", "Europe/Berlin", "--json"]
    assert main(["describe", str(tmp_path / "log"), *flags]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["mean"] == (3 * 3600 + 60) / 2
    (tmp_path / "log").write_text("".join(f"{i * i}\n" for i in range(5000)))
    monkeypatch.setattr(source, "PIECE_BYTES", 4099)
    assert main(["describe", str(tmp_path / "log")]) == 0
    assert re.match(r"\rreading: +\d\d%", capsys.readouterr().err)
