"""Ambiguous files name the option that settles them, and bad rows name their line."""

import sys

import pytest

import fgm

DAY = 86400


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, **options):
        path = tmp_path / "log"
        path.write_bytes(text.encode())
        return fgm.read_events(path, **options)

    return write_and_read


@pytest.mark.parametrize(
    ("text", "flag", "options", "intervals"),
    [
        ("01/02/2024\n02/02/2024", "dayfirst=True", {"dayfirst": True}, [DAY]),
        ("01/02/2024\n02/02/2024", "dayfirst=False", {"dayfirst": False}, [31 * DAY]),
        ("24/01/15\n25/01/15", "dayfirst=True", {"dayfirst": True}, [DAY]),
        ("800\n700\n900", "intervals=True", {"intervals": True}, [800, 700, 900]),
        ("800\n700\n900", "intervals=False", {"intervals": False}, [100, 100]),
        ("5\n5", "intervals=True", {"intervals": True}, [5, 5]),
        ("23:59:00\n00:01:00\n00:02:00", "intervals=False", {"intervals": False}, [120, 60]),
        ("dt\n" + "1\n" * 7 + "3", "intervals=False", {"intervals": False}, [0] * 6 + [2]),
        ("start,end\n2024-01-01,2024-01-05\n2024-01-02,2024-01-07", "time=", {"time": 1}, [DAY]),
        ("ts,born\n10,1990-01-01\n30,1980-01-01", "time=", {"time": "ts"}, [20]),
        ("7 10\n7 20\n7 30\n9 15\n9 25", "time=", {"time": "2", "by": 1}, [5] * 4),
        ("date,time\nMon,10:00:00\nTue,11:00:00", "time=", {"time": 2}, [3600]),
        ("1\n2\n3", "row counter", {"time": 1}, [1, 1]),
        ("year,month\n2024,1\n2024,5", "several columns", {"time": "month"}, [4]),
        ("10,5\n12,25", 'decimal=","', {"decimal": ","}, [1.75]),
        ("10,5\n12,25", 'decimal="."', {"decimal": ".", "time": 1}, [2]),
        ("t;who\n1.200;a\n3.400;b", 'decimal=","', {"decimal": ","}, [2200]),
        ('t,who\n"1,200",a\n"3,400",b', 'decimal="."', {"decimal": "."}, [2200]),
        ("rr\n950\n1.020", 'decimal=","', {"decimal": ","}, [950, 1020]),
        ("t\n40\n1.100", 'decimal=","', {"decimal": ","}, [1060]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*at midnight:fgm.FgmWarning")
def test_an_ambiguity_names_its_option(read, text, flag, options, intervals):
    with pytest.raises(ValueError, match=flag) as refusal:
        read(text)
    assert "\n" not in str(refusal.value)
    assert read(text, **options).intervals().tolist() == intervals


@pytest.mark.parametrize(
    ("text", "note", "intervals"),
    [
        ("updated,time\n2024-01-05,2024-01-01\n2024-01-09,2024-01-02", "column 'time'", [DAY]),
        ("id,x\n1,10\n2,30\n3,70", "column 'x'", [20, 40]),
        (",0\n0,1.5\n1,2.5\n2,4.5", "column '0'", [1, 2]),
        ("20 5\n40 2\n40 8\n80 3\n100 9\n160 1", "column 1", [20, 0, 40, 20, 60]),
        ("beat,RR (ms)\n1,800\n2,700\n3,900", "3 intervals", [800, 700, 900]),
        ("Rows,2\nuser,time\na,10\nb,30", "1 line of title", [20]),
        ("issue,time\n#12,10\n#7,30", "2 event times", [20]),
        ("t\n1.125\n2.250", "as numbers", [1.125]),
        ("t\n3\n1\n7", "out of order", [2, 4]),
        ("13/01/2024\n12/01/2024", "day first", [DAY]),
        ("time\n45293.5\n45294", "in days", [0.5]),
    ],
)
def test_a_choice_is_noted(read, text, note, intervals):
    log = read(text)
    assert note in " ".join(log.notes)
    assert log.intervals().tolist() == intervals


def test_conflicting_day_orders_are_refused(read):
    with pytest.raises(ValueError, match="'13/01/2024' has the day first but '01/14/2024'"):
        read("13/01/2024\n01/14/2024")


@pytest.mark.parametrize("position", [0, 2, 4])
@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2024-02-30T00:00Z,a", "not a valid date"),
        ("2024-01-01T25:00Z,a", "not a valid date"),
        ("2024,a", "not a valid date"),
        ("now,a", "not a valid date"),
        ("#N/A,a", "not a valid date"),
        (",a", "not a valid date"),
        ("2024-01-01T00:00Z\0junk,a", "not a valid date"),
        ("2024-01-01T00:00,a", "no time zone"),
        ("2024-01-01T00:00Z,", "no id"),
        ("2024-01-01T00:00Z", "1 field where the table has 2"),
        ("2024-01-01T00:00Z,a,b", "3 fields where the table has 2"),
        ('2024-01-01T00:00Z,"a', "does not close"),
    ],
)
def test_a_bad_row_is_named_or_counted(read, row, cause, position):
    rows = [f"2024-01-0{day}T00:00Z,a" for day in (1, 2, 3, 4)]
    rows.insert(position, row)
    text = "# log\n\ntime,user\n" + "\n".join(rows)
    with pytest.raises(ValueError, match=f"line {4 + position}: .*{cause}.*skip_bad_rows=True"):
        read(text, by="user")
    log = read(text, by="user", skip_bad_rows=True)
    assert (log.skipped, log.intervals().tolist()) == (1, [DAY] * 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('t,x\n1,"a\nb"\n\n5,c\noops,d', "line 6: 'oops'"),
        ("tag,t\n#a,1\n#b,oops\n#c,9", "line 3: 'oops'"),
        ("1\n5\n9\n@", "line 4: '@'"),
        ("NaN\n5\n9", "line 1: 'NaN'"),
        ("1.2.3\n5\n9", r"line 1: '1\.2\.3'"),
        ("t\n1.5\n2,5\n3.5", "line 3: '2,5'"),
        ("t\n1\n1e999", "line 3: .*too large"),
        ("t\n1\n9223372036854775808", "line 3: .*too large"),
        ("t\n1\n" + "0" * 200 + "5\n7", "line 3"),
        ("interval\n5\n-1", "line 3: .*negative"),
        ("t,x\n1,5,a\n2,5,b", "line 2: .*3 fields.*no other row"),
        ("9999-01-01\n2024-01-01 00:00:00.123456789", "line 1: .*1678 to 2261"),
        ('{"t": 1}\n{"t": 5}\n{"t": 9', "line 3: .*not a JSON object"),
        ('{"t": 1}\n\n{"x": "a"}\n{"t": 5}', "line 3: ''"),
    ],
)
def test_line_numbers(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"time": "when"}, ValueError, "the columns are 'time', 'a', 'a'"),
        ({"time": 0}, ValueError, "from 1 to 3"),
        ({"time": 1.5}, TypeError, "name or position"),
        ({"by": "A"}, ValueError, "both named"),
        ({"by": [2, "2"]}, ValueError, "twice"),
        ({"by": 1, "time": "time"}, ValueError, "both name"),
        ({"time": 1, "intervals": True}, ValueError, "holds dates"),
        ({"intervals": "yes"}, TypeError, "intervals must be"),
        ({"decimal": ";"}, ValueError, "decimal="),
        ({"encoding": "klingon"}, ValueError, "encoding="),
    ],
)
def test_bad_options(read, options, error, message):
    with pytest.raises(error, match=message):
        read("time,a,a\n2024-01-01,x,y\n2024-01-02,x,y", **options)


def test_bad_paths(tmp_path):
    with pytest.raises(FileNotFoundError):
        fgm.read_events(tmp_path / "absent.csv")
    with pytest.raises(TypeError, match="path must be"):
        fgm.read_events(0)


def test_missing_pandas_says_how_to_install_it(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[io\]"'):
        read("1\n5")


def test_one_part_of_an_unknown_timestamp_is_not_taken_for_the_whole(read):
    text = "".join(f"b,Sep 09,09,{end} EDT\n" for end in ("34,49", "34,57", "35,02", "36,10"))
    with pytest.raises(ValueError, match=r"parts of a timestamp.*format="):
        read(text)
    listed = read(text, time=[2, 3, 4, 5], format="%b %d %H %M %S EDT")
    assert listed.intervals().tolist() == [8, 5, 68]


def test_a_line_of_a_short_log_is_no_header(read):
    lines = [
        "29.25Z go a 7",
        "34.25Z go 10:30 a 2024\nTraceback:",
        "35.5Z Al: a b",
        "41.5Z Al: a 10:30",
    ]
    log = read("".join(f"Nov 28T10:29:{line}\n" for line in lines))
    assert log.intervals().tolist() == [5, 1.25, 6]
