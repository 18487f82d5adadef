"""What compare and describe take, and how their results show."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fgm

MILLISECONDS = 1 + fgm.generate(fgm.Exponential(500), 0.2, 600, rng=1).astype(int)
TIMES = MILLISECONDS.cumsum()


def frame(times, name="timestamp"):
    return pd.DataFrame({name: times})


def is_same(found):
    return found["distribution"]["other"] == 0 and found["rate"]["ratio"] == pytest.approx(1)


@pytest.mark.parametrize("start", [0, 1_700_000_000_000])
@pytest.mark.parametrize(("unit", "seconds"), [("ms", 0.001), ("min", 60)])
def test_a_log_that_already_counts_seconds_is_read_so(tmp_path, unit, seconds, start):
    times = TIMES + (start if unit == "ms" else start // 60_000)
    real, made = tmp_path / "real.csv", tmp_path / "made.csv"
    frame(times).to_csv(real, index=False)
    fgm.read_events(real, unit=unit).write(made)
    read = [fgm.read_events(path, unit=unit) for path in (real, made)]
    for found in (
        fgm.compare(real, made, unit=unit),
        fgm.compare(made, real, unit=unit),
        fgm.compare(*read),
    ):
        assert is_same(found)
        assert 1 / found["rate"]["data"] == pytest.approx(MILLISECONDS[1:].mean() * seconds)
        assert "already counts seconds" in str(found)
    assert fgm.compare(real, real, unit=unit).notes == ()


def test_a_log_in_the_unit_of_the_other_is_read_so():
    found = fgm.compare(fgm.read_events(frame(TIMES), unit="ms"), frame(TIMES))
    assert is_same(found)
    assert "counts ms as the other log does" in str(found)


def test_an_unclear_unit_is_doubted_and_options_for_one_file_settle_it():
    real, fast = frame(TIMES), frame(TIMES / 10_000)
    with pytest.warns(fgm.FgmWarning, match=r'other_options=\{"unit": "s"\}'):
        assert fgm.compare(real, fast, unit="ms")["rate"]["ratio"] == pytest.approx(10)
    for unit, ratio in [("s", 10), ("ms", 10_000)]:
        found = fgm.compare(real, fast, unit="ms", other_options={"unit": unit})
        assert found["rate"]["ratio"] == pytest.approx(ratio)


def test_numbers_taken_for_seconds_against_their_name_are_doubted():
    named, dates = frame(TIMES, "time_ms"), frame(TIMES.astype("datetime64[ms]"))
    with pytest.warns(fgm.FgmWarning, match="against its name"):
        fgm.compare(dates, named)
    with pytest.warns(fgm.FgmWarning, match="against its name"):
        fgm.describe(named)
    assert is_same(fgm.compare(dates, named, other_options={"unit": "ms"}))
    assert is_same(fgm.compare(named, named))


def test_arrays_hold_intervals_unless_told_otherwise():
    with pytest.warns(fgm.FgmWarning, match="intervals=False"):
        assert fgm.compare(TIMES, TIMES)["rate"]["data"] == pytest.approx(1 / TIMES.mean())
    expected = pytest.approx(1 / MILLISECONDS[1:].mean())
    assert fgm.compare(TIMES, TIMES, intervals=False)["rate"]["data"] == expected
    assert fgm.compare(TIMES.astype("datetime64[s]"), MILLISECONDS[1:])["rate"]["data"] == expected
    runs = pd.DataFrame(np.tile(MILLISECONDS, (6, 1)))
    assert "6 runs" in str(fgm.compare(pd.Series(MILLISECONDS), runs))


def test_ties_can_be_merged():
    doubled = frame(np.repeat(TIMES, 2)).assign(size=np.tile([1, 9], TIMES.size))
    single = frame(TIMES).assign(size=1)
    assert fgm.compare(doubled, single)["distribution"]["verdict"] == "differs"
    merged = fgm.compare(doubled, single, ties="merge")
    assert is_same(merged)
    assert merged["size.distribution"]["other"] == 0


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((MILLISECONDS, MILLISECONDS), {"seed": 1}, "seed= is no option"),
        ((MILLISECONDS, MILLISECONDS), {"carry": "size"}, "carry= needs two logs"),
        ((fgm.fit(MILLISECONDS), MILLISECONDS), {}, "the data come first"),
        ((frame(TIMES), frame(TIMES)), {"other_options": "ms"}, "must be a dict"),
        ((frame(TIMES), frame(TIMES)), {"untit": "ms"}, "untit"),
    ],
)
def test_wrong_calls(arguments, options, cause):
    with pytest.raises(TypeError, match=cause):
        fgm.compare(*arguments, **options)


def test_a_comparison_as_a_frame_and_in_a_notebook():
    log = frame(TIMES).assign(**{"<i>": MILLISECONDS})
    found = fgm.compare(log, log.assign(timestamp=2 * TIMES))
    table = found.to_pandas()
    assert table.index.tolist() == list(found)
    assert table.loc["rate", "ratio"] == pytest.approx(0.5)
    assert table["low"].dtype == float
    page = found._repr_html_()
    assert page.count("<tr>") == len(found) + 1
    assert page.count("bold") == 7 * len(found.differing) > 0
    assert "&lt;i&gt;.queue" in page and "<i>" not in page


def test_describe_an_array_and_a_log_with_ids():
    found = fgm.describe(TIMES)
    iets = MILLISECONDS[1:]
    assert found["rank_memory"] == pytest.approx(stats.spearmanr(iets[:-1], iets[1:])[0])
    assert found["memory"] == fgm.describe(iets, intervals=True)["memory"]
    assert found == pickle.loads(pickle.dumps(found))
    assert str(found).split()[:2] == ["n_intervals", "599"]

    by_id = fgm.describe(frame(TIMES).assign(user=np.arange(600) % 30), by="user")
    table = by_id.to_pandas()
    assert table.loc["7", "mean"] == pytest.approx(np.diff(TIMES[7::30]).mean())
    assert table["n_intervals"].tolist() == [599, *[19] * 30]
    assert by_id._repr_html_().count("<tr>") == 22
    assert "other 10 ids" in str(by_id)
    with pytest.raises(ValueError, match="no interval"):
        fgm.describe([1.5])
