"""Rate files go through the reader of logs."""

import pytest

import fgm
from fgm._logs.rate_table import read_rate


@pytest.fixture
def rate_of(tmp_path):
    def write_and_read(text, start=0, **options):
        (tmp_path / "rate").write_text(text)
        return read_rate(tmp_path / "rate", start, 3000, **options)

    return write_and_read


@pytest.mark.parametrize(
    "text",
    [
        "0 1\n600 2.5\n1200 5\n",
        "0,1\n600,2.5\n1200,5\n",
        "level,time\n1,0\n2.5,600\n5,1200\n",
        "x,seconds\n1,0\n2.5,600\n5,1200\n",
        "from;level\n0;1\n600;2,5\n1200;5\n",
        "time,rate,\n0,1,\n600,2.5,\n1200,5,\n",
        "stage,time,users,level\nwarm,0,3,1\npeak,600,9,2.5\nend,1200,4,5\n",
        ",t,y\n0,0,1\n1,600,2.5\n2,1200,5\n",
        "00:00,1\n00:10,2.5\n00:20,5\n",
        "time level\n0:00:00 1\n0:10:00 2.5\n0:20:00 5\n",
        "hour,minute,level\n0,0,1\n0,10,2.5\n0,20,5\n",
        "date,start,level\n2024-03-01,08:00,1\n2024-03-01,08:10,2.5\n2024-03-01,08:20,5\n",
        "0 1\n600 1\n600 2.5\n1200 5\n",
        "when,level\n2024-03-01 08:00,1\n2024-03-01 08:10,2.5\n2024-03-01 08:20,5\n",
        "2024-03-01 08:00 1\n2024-03-01 08:10 2.5\n2024-03-01 08:20 5\n",
        '[{"level": 1, "t": 0}, {"level": 2.5, "t": 600}, {"level": 5, "t": 1200}]',
    ],
)
def test_one_rate_in_many_spellings(rate_of, text):
    assert rate_of(text) == fgm.Rate([0, 600, 1200, 3000], [1, 2.5, 5])
    assert rate_of(text, periodic=True) == fgm.Rate([0, 600, 1200], [1, 2.5], periodic=True)


def test_dates_are_placed_by_the_start_of_the_run(rate_of):
    text = "time,level\n1970-01-02 01:00,2\n1970-01-02 01:10,3\n"
    rate = rate_of(text, start=5, start_date=86400 - 60, tz="Europe/Berlin")
    assert rate.edges[:2].tolist() == [65, 665]


def test_whole_numbers_around_a_comma_are_two_columns(rate_of):
    assert rate_of("0,1\n600,2\n") == fgm.Rate([0, 600, 3000], [1, 2])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1\n5 x\n9 2\n", "line 2: 'x' is not a number$"),
        ("0 1\n5\n9 2\n", "line 2: "),
        ("0\n5\n", "two columns"),
        ("0 1\n9 2\n5 3\n", "times must"),
        ("time,a,b\n0,1,2\n5,3,4\n", "'a', 'b' could each hold the levels"),
        ("0 1 2\n5 3 4\n", "2, 3 could each hold the levels"),
        ("01/02/2024,1\n02/02/2024,2\n", "day or the month first"),
    ],
)
def test_a_refusal_advises_no_option(rate_of, text, message):
    with pytest.raises(ValueError, match=message) as refusal:
        rate_of(text)
    assert "=" not in str(refusal.value)


def test_a_column_that_may_be_part_of_the_time_is_named_without_an_option(rate_of):
    with pytest.warns(fgm.FgmWarning, match=r"'HR' may be part[^=]*$"):
        rate_of("date,HR,level\n2024-03-01,9,1\n2024-03-02,17,2\n")
