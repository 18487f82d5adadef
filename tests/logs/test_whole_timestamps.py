"""Small files of each kind in which a part of the timestamp is easily lost."""

import logging
import re

import pytest

import fgm

DAY = 86400

WHOLE = {
    "syslog": (
        "Mar  5 09:00:00 box app[1]: up\n"
        "Mar  5 09:00:10 box app[1]: job 4 done\n"
        "Mar  5 09:44:30 box app[2]: ping\n"
        "Mar  6 10:00:30 box app[1]: down\n",
        {},
        [10, 2660, 87360],
    ),
    "syslog in column": (
        "time,host\nMar 12 08:15:00,a\nMar 12 08:15:20,a\nMar 12 09:00:00,b\n",
        {},
        [20, 2680],
    ),
    "python logging": (
        "2024-03-04 10:00:00,100 INFO go\n"
        "2024-03-04 10:00:00,900 INFO go on now\n"
        "Traceback (most recent call last):\n"
        '  File "a.py", line 3\n'
        "2024-03-04 10:00:02,400 ERROR stop\n",
        {},
        [0.8, 1.5],
    ),
    "free text": (
        "2024-03-04T10:00:00Z started\n"
        "2024-03-04T10:00:05Z user 7 came in, at last\n"
        "2024-03-04T10:00:07Z disk full\n",
        {},
        [5, 2],
    ),
    "chat brackets": (
        "[30.01.2024, 20:00:00] A: hi\n"
        "[30.01.2024, 20:00:10] B: hi, you\n"
        "[30.01.2024, 20:05:10] A: bye\n"
        "[31.01.2024, 08:05:10] B: bye\n",
        {},
        [10, 300, 43200],
    ),
    "chat dash": (
        "3/13/24, 9:12 AM - A: hi\n"
        "3/13/24, 9:15 AM - B: hello there\n"
        "3/13/24, 1:00 PM - A: ok\n"
        "3/14/24, 8:00 AM - B: bye\n",
        {},
        [180, 13500, 68400],
    ),
    "git default dates": (
        "id,date\n"
        "a,Mon Mar 4 10:00:00 2024 +0000\n"
        "b,Mon Mar 4 19:00:00 2024 +0800\n"
        "c,Mon Mar 4 07:00:00 2024 -0500\n",
        {},
        [3600, 3600],
    ),
    "date hour minute": (
        "date,hour,minute\n2024-03-01,9,15\n2024-03-01,11,0\n2024-03-02,8,0\n",
        {},
        [6300, 75600],
    ),
    "year month day clock": (
        "year,month,day,time\n2024,3,1,09:00:00\n2024,3,2,11:00:00\n2024,3,9,18:00:00\n",
        {},
        [93600, 630000],
    ),
    "six parts": (
        "year,month,day,hour,minute,second,mag\n"
        "2024,3,1,9,0,0.5,2.1\n"
        "2024,3,2,11,0,5,3.0\n"
        "2024,3,2,11,1,0,1.2\n",
        {},
        [93604.5, 55],
    ),
    "compact date and clock": (
        "Date,Time\n20240313,235950\n20240314,000010\n20240314,000110\n",
        {},
        [20, 60],
    ),
    "zone column": (
        "time,tz\n"
        "2024-10-27 02:30:00,CEST\n"
        "2024-10-27 02:50:00,CEST\n"
        "2024-10-27 02:10:00,CET\n"
        "2024-10-27 03:00:00,CET\n",
        {},
        [1200, 1200, 3000],
    ),
    "autumn clock change": (
        "time\n"
        "2024-10-27 02:30:00\n"
        "2024-10-27 02:50:00\n"
        "2024-10-27 02:10:00\n"
        "2024-10-27 03:00:00\n",
        {"tz": "Europe/Berlin"},
        [1200, 1200, 3000],
    ),
    "past midnight": (
        "time\n23:40:00\n23:50:00\n00:02:00\n00:10:00\n",
        {"intervals": False},
        [600, 720, 480],
    ),
    "header one short": (
        "kind,time\n0,a,10\n1,b,25\n2,a,27\n",
        {},
        [15, 2],
    ),
    "one row": (
        "0.5,1.75,2,6.25,9.75\n",
        {},
        [1.25, 0.25, 4.25, 3.5],
    ),
    "prefixed dates": (
        "who,unit,when\n"
        'A B,"North Yard, AB","Due: Monday, March 4, 2024"\n'
        'C D,"South Yard, CD","Due: Tuesday, March 5, 2024"\n'
        'E F,"West Yard, EF","Due: Friday, March 8, 2024"\n',
        {"time": "when", "format": "Due: %A, %B %d, %Y"},
        [86400, 259200],
    ),
    "year first": (
        "Date,Time\n24/03/13,23:59:50\n24/03/14,00:00:10\n24/03/14,00:01:10\n",
        {"time": ["Date", "Time"], "format": "%y/%m/%d %H:%M:%S"},
        [20, 60],
    ),
    "fields in a comment": (
        "#fields\tts\tuid\n"
        "#types\ttime\tstring\n"
        "1700000000.5\ta\n"
        "1700000003.5\tb\n"
        "1700000002.0\tc\n",
        {"time": "ts"},
        [1.5, 1.5],
    ),
    "array": (
        '[{"time": 1, "id": "a"},\n {"time": 4, "id": "b"},\n {"time": 9, "id": "a"}]\n',
        {},
        [3, 5],
    ),
    "epoch ms": (
        "timestamp\n1700000000000\n1700000000250\n1700000002250\n",
        {"unit": "ms"},
        [0.25, 2],
    ),
    "new year": ("Dec 31 23:59:50 a b\nJan  1 00:00:05 a c\nDec 31 23:59:59 a d", {}, [9, 6]),
    "new year, newest first": (
        "Jan 5 00:00:00 a\nJan 2 00:00:00 b\nDec 28 00:00:00 c",
        {},
        [5 * DAY, 3 * DAY],
    ),
    "leap day": ("Feb 28 12:00:00 a\nFeb 29 12:00:00 b\nMar  1 12:00:00 c", {}, [DAY, DAY]),
    "leap year by weekday": ("Wed Feb 28 12:00:00 a\nFri Mar  1 12:00:00 c", {}, [2 * DAY]),
    "days announced": (
        "--- Log opened Mon Mar 04 09:58:00 2024\n10:00 <a> hi\n10:05 <b> see you 2024-05-01\n"
        "--- Day changed Thu Mar 07 2024\n11:05 <a> back\n",
        {},
        [300, 3 * DAY + 3600],
    ),
    "cut off after the time": (
        '1.2.3.4 - - [14/Mar/2024:10:00:00 +0000] "GET / HTTP/1.1" 200 5\n'
        '1.2.3.4 - - [14/Mar/2024:10:00:07 +0000] "GET /a\n'
        '1.2.3.5 - - [14/Mar/2024:10:00:09 +0000] "GET /\\"b HTTP/1.1" 200 5\n',
        {},
        [7, 2],
    ),
    "a quoted timestamp": (
        "2024-03-04 10:00:00 a\n  at 2020-01-01 00:00:00\nError: 2020-01-01 00:00:00\n"
        "2024-03-04 10:00:09 b c\n",
        {},
        [9],
    ),
    "a count after a comma": ("2024-03-04 10:00:00,5 up\n2024-03-04 10:00:03,75 down", {}, [3]),
    "a status after a comma": ("2024-03-04 10:00:00,200,a\n2024-03-04 10:00:03,404,b", {}, [3]),
    "milliseconds under no name": (
        "time,level\n2024-03-04 10:00:00,200,a\n2024-03-04 10:00:03,450,b",
        {},
        [3.25],
    ),
    "an epoch before a date": (
        "1700000000,due 2024-01-01 10:00 ok\n1700000009,due 2024-02-01 10:00",
        {},
        [9],
    ),
    "a title with a timestamp": ("Started 2024-01-01 10:00:00\n0.5 a\n1.5 b\n4.0 c", {}, [1, 2.5]),
    "offset column": ("time,offset\n2024-10-27 02:50,+02:00\n2024-10-27 02:10,+01:00", {}, [1200]),
    "offset in hours": (
        "time,x,utc_offset\n2024-11-03 01:50,a,-4\n2024-11-03 01:10,b,-5",
        {},
        [1200],
    ),
    "zone already applied": (
        "time_utc,tz\n2024-10-27 00:50,CEST\n2024-10-27 01:10,CET",
        {},
        [1200],
    ),
    "regions": (
        "time,tz\n2024-07-01 12:00,Europe/Paris\n2024-07-01 12:00,Asia/Tokyo",
        {},
        [7 * 3600],
    ),
    "british summer": ("2024-10-27 01:50:00 BST a\n2024-10-27 01:10:00 GMT b c", {}, [1200]),
    "central time": ("2024-11-03 01:50:00 CDT a\n2024-11-03 01:10:00 CST b c", {}, [1200]),
    "short offsets": ("2024-10-27 02:50:00 +02 a\n2024-10-27 02:10:00 +01 b c", {}, [1200]),
    "spring": ("t\n2024-03-31 01:59\n2024-03-31 03:00", {"tz": "europe/berlin"}, [60]),
    "autumn, newest first": (
        "t\n2024-10-27 03:00\n2024-10-27 02:10\n2024-10-27 02:50\n2024-10-27 02:30",
        {"tz": "Europe/Berlin"},
        [1200, 1200, 3000],
    ),
    "autumn, hourly": (
        "t\n2024-10-27 01:00\n2024-10-27 02:00\n2024-10-27 02:00\n2024-10-27 03:00",
        {"tz": "Europe/Berlin"},
        [3600] * 3,
    ),
    "some rows zoned": ("t\n2024-01-01 12:00\n2024-01-01 11:30Z", {"tz": "Europe/Berlin"}, [1800]),
    "dotted clock": ("Datum;Uhrzeit\n27.11.2023;22.41.07\n28.11.2023;00.12.10", {}, [5463]),
    "only numbers": ("20230507 182734 -0400 356\n20230507 182800 -0500 213", {}, [3626]),
    "a temperature called T": (
        "hour,minute,second,T\n8,33,21,25\n8,33,32,26\n8,34,0,2\n8,34,9,14",
        {},
        [11, 28, 9],
    ),
    "right to left": ("min,hour,day,month,year\n05,9,1,3,2024\n40,11,1,3,2024", {}, [9300]),
    "an array in a fence": ('```json\n[{"t": 1}, {"t": 4}]\n```\n', {}, [3]),
    "a pace before the date": (
        "pace date time\n5:31 2024-03-01 09:00\n6:02 2024-03-01 18:30",
        {},
        [34200],
    ),
    "parts in any order": ("minute,date,x,hour\n5,2024-03-01,a,9\n0,2024-03-02,b,8", {}, [82500]),
    "a log from midnight": (
        "".join(f"2024-03-01,0:{minute:02d}:00\n" for minute in range(0, 60, 3)),
        {},
        [180] * 19,
    ),
    "a quoted clock and its zone": (
        'a 07/20/2023 "09:22:38 PM" EDT 98\nc 07/20/2023 "09:22:53 PM" EDT 76',
        {},
        [15],
    ),
    "a clock on either side": ("01:26:12 2023-09-23 18:52\n00:57:26 2023-09-23 18:57", {}, [300]),
    "a listed afternoon": (
        "d,t,p\n2024-03-01,9:05,AM\n2024-03-01,1:05,PM",
        {"time": ["d", "t", "p"]},
        [14400],
    ),
    "raw git dates": ("1701124867 +0100\n1701124967 +0200\n1701125000 +0100", {}, [100, 33]),
    "nested date": ('{"t": {"$date": "2024-01-01"}}\n{"t": {"$date": "2024-01-02"}}', {}, [DAY]),
    "derived parts": ("ts,year,month,day\n1700000000,2023,11,14\n1700000009,2023,11,14", {}, [9]),
    "day of the year": ("year,doy,hour\n2023,365,23\n2024,1,2", {}, [3 * 3600]),
    "hours worked": ("date,hours\n2024-03-01,8\n2024-03-02,7", {}, [DAY]),
    "parts that repeat": ("time,day,hour\n2024-03-01 09:00,1,9\n2024-03-01 10:30,1,10", {}, [5400]),
    "a date alone": ("d,time\n2024-03-01,09:00\n2024-03-02,08:00", {"time": ["d"]}, [DAY]),
    "a column of a pair": (
        "d,time\n2024-03-01,09:00\n2024-03-02,08:00",
        {"time": "d"},
        [DAY - 3600],
    ),
    "minutes and seconds": ("t\n01:30\n02:15", {"format": "%M:%S"}, [45]),
    "weeks": ("w\n2020-W53-5\n2021-W01-1", {"format": "%G-W%V-%u"}, [3 * DAY]),
    "day numbers": ("d,t\n1,23:00\n2,01:00", {"time": [1, 2], "format": "%d %H:%M"}, [7200]),
    "format in a log": (
        "a 04|03|24~10h00 x y\nb 04|03|24~10h07 z",
        {"format": "%d|%m|%y~%Hh%M"},
        [420],
    ),
    "nanoseconds in a format": (
        "t\n1/1/24 0.000000001\n1/1/24 1.5",
        {"format": "%d/%m/%y %S.%f"},
        [1.499999999],
    ),
    "other languages": ("Zeit\n31. März 2024 23:00\n1. Mai 2024 01:00", {}, [30 * DAY + 7200]),
    "intervals in minutes": ("gap\n1.5\n0.25", {"unit": "min"}, [90, 15]),
    "no dates with a unit": ("t\n20240131\n20240201", {"unit": "s"}, [70]),
}


@pytest.mark.parametrize("name", WHOLE)
def test_the_whole_timestamp_is_used(try_file, name):
    text, options, intervals = WHOLE[name]
    found = try_file(text, **options)
    assert found.intervals.tolist() == intervals
    assert bool(found.message) == (name in ("past midnight", "a quoted timestamp"))


@pytest.mark.filterwarnings("ignore::fgm.FgmWarning")
@pytest.mark.parametrize("name", WHOLE)
def test_the_spec_repeats_the_read(read_file, name):
    text, options, _ = WHOLE[name]
    log = read_file(text, **options)
    assert read_file(text, **log.spec.arguments).times.tolist() == log.times.tolist()


@pytest.mark.parametrize(
    ("text", "advice", "options", "intervals"),
    [
        ("2024-03-01,9,15\n2024-03-01,11,0", r"time=\[1, 2, 3\]", {"time": [1, 2, 3]}, [6300]),
        ("time\n093058\n093105", 'format="%H%M%S"', {"format": "%H%M%S"}, [7]),
        (
            "date,hour\n2024-03-01,#REF!\n2024-03-01,9\n2024-03-02,8",
            "line 2",
            {"skip_bad_rows": True},
            [DAY - 3600],
        ),
        (
            "12,12,14,2023/05/18\n12,13,15,2023/05/18",
            r"time=\[4, 1, 2, 3\]",
            {"time": [4, 1, 2, 3]},
            [61],
        ),
        ("t\n1\nNaN\n5\nNA\n9", "skip_bad_rows=True", {"skip_bad_rows": True}, [4, 4]),
        ("2024 3 1 9.5\n2024 4 2 9.5", r"time=\[1, 2, 3\]", {"time": "1,2,3"}, [32 * DAY]),
        (
            "date,start\n2024-03-01,09:00\n2024-03-02,08:00",
            r'time=\["date", "start"\]',
            {"time": ["date", "start"]},
            [DAY - 3600],
        ),
        (
            "date,start_time,sunrise\n2024-03-01,02:43,07:00\n2024-03-02,02:10,06:58",
            "took column 'start_time'",
            {"time": ["date", "start_time"]},
            [DAY - 1980],
        ),
        (
            "year,month,day,HR\n2023,5,16,114\n2023,5,16,123\n2023,5,17,147",
            "'HR'",
            {"time": [1, 2, 3]},
            [0, DAY],
        ),
        (
            "date,sunrise\n2024-03-01,07:00\n2024-03-02,06:58",
            "'sunrise' may be part",
            {"time": ["date"]},
            [DAY],
        ),
        (
            "Date,Time\n45293,0.75\n45294,0.25",
            r'time=\["Date", "Time"\]',
            {"time": ["Date", "Time"]},
            [DAY / 2],
        ),
        (
            "2024-03-04 10:00:00,100,a\n2024-03-04 10:00:01,350,b",
            r"time=\[1, 2\]",
            {"time": [1, 2]},
            [1.25],
        ),
        (
            "24/03/13 23:59:50 a b\n24/03/14 00:00:10 c",
            '"%y/%m/%d %H:%M:%S"',
            {"format": "%y/%m/%d %H:%M:%S"},
            [20],
        ),
        (
            "Start-Date: 2024-03-04  10:00:00\nEnd-Date: 2024-03-04  10:00:05\n\n"
            "Start-Date: 2024-03-04  11:00:00\nEnd-Date: 2024-03-04  11:00:30\n",
            "time=",
            {"time": "start-date"},
            [3600],
        ),
        (
            "when\nDue 4 of 3, 2024\nDue 5 of 3, 2024",
            "format=",
            {"format": "Due %d of %m, %Y"},
            [DAY],
        ),
        (
            "2024-10-27 01:50:00 IST a\n2024-10-27 01:10:00 GMT b c",
            "tz=",
            {"tz": "Europe/Dublin"},
            [1200],
        ),
        (
            "t\n2024-10-27 01:00\n2024-10-27 02:30\n2024-10-27 03:00",
            "came twice",
            {"skip_bad_rows": True},
            [10800],
        ),
        (
            "t\n2024-03-31 01:00\n2024-03-31 02:30\n2024-03-31 03:00",
            "skipped",
            {"skip_bad_rows": True},
            [3600],
        ),
        (
            "2024-03-04 10:00:00 a\n2024-03-04 10:00:05 b c\n2024-03-04 10:00",
            "line 3.*cut off",
            {"skip_bad_rows": True},
            [5],
        ),
        (
            "2024-03-04 10:00:00 a\n2024-03-04 10:0\n2024-03-04 10:00:05 b c",
            "line 2.*cut off",
            {"skip_bad_rows": True},
            [5],
        ),
        (
            "date,time\n2024-03-01,09:00\n2024-03-01,\n2024-03-01,10:00",
            "line 3",
            {"skip_bad_rows": True},
            [3600],
        ),
        (
            "19|23|47+0200|Sep 20|93774\n19|23|50+0200|Sep 20|11415\n19|24|05+0200|Sep 20|58570",
            "parts of a timestamp.*format=",
            {"format": "%H %M %S%z %b %d"},
            [3, 15],
        ),
        (
            "c|Jul 03, 185208 EDT|26008\nc|Jul 03, 185210 EDT|64327\na|Jul 03, 185310 EDT|62720",
            "parts of a timestamp.*format=",
            {"format": "%b %d, %H%M%S %Z"},
            [2, 60],
        ),
        (
            "13-Sep-23 092344,95930\n13-Sep-23 092347,93392\n13-Sep-23 092401,79321",
            "format=",
            {"format": "%d-%b-%y %H%M%S"},
            [3, 14],
        ),
        (
            "Aug 02 08 52 03: go ok 12.5 10:30\nAug 02 08 52 05: Al: user at x 10:30 12.5\n"
            "Aug 02 08 52 09: go 7 at user at\nAug 02 08 52 12: go 10:30",
            "format=",
            {"format": "%b %d %H %M %S"},
            [2, 4, 3],
        ),
        (
            "[20230908, 204853] Al: - 2024\n[20230908, 204900] go a,b at\n"
            "[20230908, 205121] Al: 12.5\n[20230908, 205122] go x ok\nTraceback:\n  line 3",
            "log of free text.*format=",
            {"format": "%Y%m%d, %H%M%S"},
            [7, 141, 1],
        ),
    ],
)
def test_a_stop_or_a_warning_names_an_option_that_works(try_file, text, advice, options, intervals):
    zone = {"tz": "Europe/Berlin"} if advice in ("came twice", "skipped") else {}
    assert re.search(advice, try_file(text, **zone).message)
    assert try_file(text, **zone, **options).intervals.tolist() == intervals


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (WHOLE["autumn clock change"][0], {}, "autumn.*tz="),
        (WHOLE["past midnight"][0], {"intervals": False}, "midnight"),
        (
            "t\n2024-05-01 23:50\n2024-05-01 23:55\n2024-05-01 00:05\n2024-05-01 00:09",
            {},
            "midnight",
        ),
        ("Feb 27 12:00:00 a\nMar  1 12:00:00 b c", {}, "leap year"),
        ("t\n1\nx\n5\ny\n9", {"skip_bad_rows": True}, "40% of the rows"),
    ],
)
def test_a_doubtful_result_is_warned_of(read_file, caplog, text, options, warning):
    with pytest.warns(fgm.FgmWarning, match=warning):
        log = read_file(text, **options)
    (note,) = (note for note in log.notes if note.startswith("Warning"))
    assert re.search(warning, note)
    assert caplog.record_tuples == [("fgm", logging.WARNING, note)]


def test_skipping_is_not_advised_for_many_rows(read_file):
    with pytest.raises(ValueError, match=r"2 of 5 rows.*format=") as refusal:
        read_file("t\n2024-01-01\n2024-01-02\n2024-01-03\n2024#01#04\n2024#01#05")
    assert "skip_bad" not in str(refusal.value)


def test_the_notes_show_the_first_timestamp_and_count_continued_lines(read_file):
    notes = " ".join(read_file(WHOLE["python logging"][0]).notes)
    assert "'2024-03-04 10:00:00,100', as 2024-03-04 10:00:00.100" in notes
    assert "2 lines without a timestamp" in notes


def test_a_log_is_split_by_a_word(read_file):
    log = read_file(WHOLE["syslog"][0], by=5)
    assert {key: len(group) for key, group in log.groups.items()} == {"app[1]:": 3, "app[2]:": 1}


def test_the_local_zone_is_kept(read_file):
    assert read_file(WHOLE["autumn clock change"][0], tz="Europe/Berlin").tz == "Europe/Berlin"
    assert read_file(WHOLE["zone column"][0]).tz == ((1729989000, 7200), (1729991400, 3600))
    assert read_file(WHOLE["epoch ms"][0], unit="ms", tz="Asia/Tokyo").tz == "Asia/Tokyo"
    assert read_file(WHOLE["syslog"][0]).tz is None


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("t\n1\n5", {"tz": "Mars/Olympus"}, "IANA"),
        ("t\n1\n5", {"tz": "UTC"}, "unit="),
        ("t\n1\n5", {"unit": "weeks"}, "unit="),
        ("t\n1\n5", {"sheet": 2}, "workbooks"),
        ("Mar 5 09:00:00 a\nMar 5 09:00:10 b c", {"time": "when"}, "names no column"),
        ("t\n1\n5", {"time": []}, "empty list"),
        ("t\n1\n5", {"format": "%Q"}, "unknown directive"),
        ("t\n1\n5", {"format": "%d %d"}, "twice"),
        ("t\n1\n5", {"format": "yyyy"}, "such as"),
        ("t\n2024-01-01", {"unit": "s"}, "for numbers"),
        ("t\n2024-01-01 10:00", {"format": "%Y-%m-%d"}, "format"),
        ("d,time\n2024-01-01,10:00", {"format": "%Y-%m-%d"}, "'time' is part of the timestamp"),
        ("Oct 27 02:30:00 a\nOct 27 04:30:00 b c", {"tz": "Europe/Berlin"}, "no year"),
        ("[ 9.000000] a\n[90.000000] b c\n[ 0.500000] d", {}, "several days or runs"),
    ],
)
def test_options_that_cannot_apply(read_file, text, options, message):
    with pytest.raises(ValueError, match=message):
        read_file(text, **options)
