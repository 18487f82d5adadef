"""What was decided can be seen, repeated and overridden."""

import argparse
import io
import pickle
import pickletools
import shlex
import zipfile
from dataclasses import replace

import pytest

import fgm
from fgm._cli.reading import add_reading_options, read_from_arguments
from fgm._logs.log import events_of, log_of

TEXTS = [
    "Report\nWho;Datum;Zeit\na;13.01.2024;10:00\nb;14.01.2024;09:30\n",
    "# intervals\n3,5\n1,25\n2\n",
    "#fields\tts\tuid\n#types\ttime\tstring\n17.5\ta\n19.5\tb\n",
    "Date,HR\n2024-03-01,9\n2024-03-04,17\n",
    '"a, b" time\nkg s\n7 10\n5 30\n',
    '{"t": 1}\n{"t": 5}\n',
    "1 5 9 12\n",
]


@pytest.mark.filterwarnings("ignore::fgm.FgmWarning")
@pytest.mark.parametrize("text", TEXTS)
def test_the_call_and_the_flags_repeat_the_read(read_file, text):
    log = read_file(text, **{"decimal": ","} if "3,5" in text else {})
    assert log.spec.call in str(log.spec) and log.spec.flags in str(log.spec)
    parser = argparse.ArgumentParser()
    add_reading_options(parser)
    args = parser.parse_args([log.spec.path, *shlex.split(log.spec.flags)])
    for again in (eval(log.spec.call, {"fgm": fgm}), read_from_arguments(args)):
        assert again.to_pandas().equals(log.to_pandas())
        assert not any(note.startswith("Warning") for note in again.notes)


def test_the_flags_give_an_awkward_name_by_its_position(read_file):
    assert "--by 1 " in read_file('"a,b",time\nx,3\ny,9\n', by="a,b").spec.flags


def test_the_spec_has_the_encoding_and_the_member(read_file):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as members:
        members.writestr("README", "Times.")
        members.writestr("a.txt", "time\n3\n9\n".encode("utf-16-le"))
    spec = read_file(archive.getvalue()).spec
    assert (spec.sheet, spec.encoding) == ("a.txt", "utf-16-le")
    assert read_file(archive.getvalue(), **spec.arguments).times.tolist() == [3, 9]


def test_a_pickle_keeps_the_spec_and_names_no_private_module(read_file):
    log = read_file(TEXTS[0], by="Who")
    stored = pickle.dumps(log)
    assert pickle.loads(stored).spec == log.spec
    assert not [word for _, word, _ in pickletools.genops(stored) if "fgm._" in str(word)]


@pytest.mark.parametrize(
    ("text", "options", "times"),
    [
        ("1::a::10\n2::b::40\n", {"sep": "::", "time": 3}, [10, 40]),
        ("a\x0110\nb\x0140\n", {"sep": "\x01"}, [10, 40]),
        ("a§10\nb§40\n", {"sep": "§"}, [10, 40]),
        ("10,5\n40,25\n", {"sep": "none"}, [10.5, 40.25]),
        ("10,5\n40,25\n", {"sep": ",", "time": 2}, [5, 25]),
        ("a b\t10\nc d\t40\n", {"sep": "\\t", "time": 2}, [10, 40]),
        ("2023,2024\n10,7\n40,3\n", {"header": True, "time": "2023"}, [10, 40]),
        ("t\n10\n40\n", {"header": False, "skip_bad_rows": True}, [10, 40]),
        ("3\n7\n10\n40\n", {"skiprows": 2}, [10, 40]),
        ("1,2\n% x,y\n5,10\n6,40\n", {"skiprows": 1, "header": True, "time": "y"}, [10, 40]),
    ],
)
def test_a_decision_is_overridden(read_file, text, options, times):
    assert read_file(text, **options).times.tolist() == times


@pytest.mark.parametrize(
    ("text", "options", "error", "message"),
    [
        ("t\n1\n5", {"header": 0}, TypeError, "skiprows="),
        ("t\n1\n5", {"skiprows": -1}, ValueError, "at least 0"),
        ("t\n1\n5", {"skiprows": 10**30}, ValueError, "below the skipped lines"),
        ("t\n1\n5", {"sep": ""}, ValueError, "sep="),
        ("t\n1\n5", {"header": False}, ValueError, "line 1: 't'"),
        ("a\nt\n1\nx\n5", {"skiprows": 1}, ValueError, "line 4: 'x'"),
        ('{"t": 1}\n{"t": 5}', {"header": True}, ValueError, "for delimited text"),
    ],
)
def test_bad_overrides(read_file, text, options, error, message):
    with pytest.raises(error, match=message):
        read_file(text, **options)


def test_a_log_may_be_empty(read_file):
    events = events_of(read_file(TEXTS[0], by="Who"))
    empty = log_of(replace(events, values=events.values[:0], owners=events.owners[:0], keys=()))
    empty = pickle.loads(pickle.dumps(empty))
    assert repr(empty) == "<EventLog: 0 events>"
    assert (empty.times.size, empty.intervals().size, dict(empty.groups)) == (0, 0, {})
