"""Programs and pickles made with a release keep working."""

import pickle

import pytest
from released import surface

RECORDS = surface.records()


def recorded(section):
    rows = [(release, name, value) for release, kind, name, value in RECORDS if kind == section]
    ids = [f"{release} {name}" for release, name, _ in rows]
    return pytest.mark.parametrize(("release", "name", "expected"), rows, ids=ids)


def assert_keeps(found, expected):
    """A mapping may gain keys, and a number may move by rounding."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_keeps(found[key], value)
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_keeps(*pair)
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, rel=1e-9, abs=0)
    else:
        assert found == expected


@recorded("values")
def test_a_seed_gives_the_same_values(release, name, expected):
    assert_keeps(surface.VALUES[name](), expected)


def test_calls_keep_working():
    current = surface.signatures()
    for _, section, name, before in RECORDS:
        if section != "signatures":
            continue
        now = current[name]
        if before is not None:
            positional = [each for each in before if "POSITIONAL" in each[1]]
            assert [each[:2] for each in now[: len(positional)]] == [p[:2] for p in positional]
            # A new *args or **kwargs asks nothing of a caller.
            named = [each for each in now if "VAR_" not in each[1] or each in before]
            defaults = {each[0]: each[2] for each in named}
            for parameter, _, default in before:
                found = defaults.pop(parameter)
                assert "_empty" in default or found == default, (name, parameter)
            assert not any("_empty" in default for default in defaults.values()), name


@recorded("flags")
def test_flags_keep_working(release, name, expected):
    assert set(expected) <= set(surface.flags()[name])


@recorded("stored")
def test_a_pickle_opens_and_can_be_stored_again(release, name, expected):
    stored = pickle.loads((surface.HERE / f"{release}.pickle").read_bytes())[int(name)]
    again = pickle.loads(pickle.dumps(stored))
    assert_keeps(surface.behaviour(stored), expected)
    assert_keeps(surface.behaviour(again), expected)
