"""Saving and loading a model."""

import datetime
import decimal
import io
import json
import pickle
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import run_python

import fgm
from fgm._surrogates.cells import cells_as_json, cells_from_json

LOG = fgm.example_log()


@pytest.fixture(scope="module")
def members(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "model.fgm"
    fgm.fit_log(LOG[:600], by="sender", carry="size", rate=None).save(path)
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(members, compression=zipfile.ZIP_STORED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.fixture
def load(tmp_path):
    def from_bytes(content):
        (tmp_path / "model.fgm").write_bytes(content)
        return fgm.load_model(tmp_path / "model.fgm")

    return from_bytes


@pytest.mark.filterwarnings("ignore::fgm.FgmWarning")
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"vary": False, "rate": "log"},
        {"carry": "all", "tz": "Asia/Tokyo"},
        {"by": ["sender", "receiver"], "rate": "log"},
        {"by": "sender", "vary": False},
        {"by": "sender", "carry": "size"},
        {"distribution": "cutoff", "match": "rank", "lags": 3, "ties": "merge"},
        {"distribution": stats.gamma(0.3, scale=900), "rate": None},
    ],
)
def test_a_stored_model_draws_the_same(tmp_path, options):
    model = fgm.fit_log(LOG, **options)
    model.save(tmp_path / "model.fgm")
    for again in fgm.load_model(tmp_path / "model.fgm"), pickle.loads(pickle.dumps(model)):
        assert str(again) == str(model)
        assert again.sample(rng=1).to_pandas().equals(model.sample(rng=1).to_pandas())


def test_a_fresh_process_opens_a_file_and_a_pickle(tmp_path):
    model = fgm.fit_log(LOG, by="sender")
    model.save(tmp_path / "model.fgm")
    (tmp_path / "model.pickle").write_bytes(pickle.dumps(model))
    for opening in "fgm.load_model('model.fgm')", "pickle.load(open('model.pickle', 'rb'))":
        code = f"import fgm, pickle; print({opening}.sample(rng=1))"
        assert run_python("-c", code, cwd=tmp_path).stdout.strip() == repr(model.sample(rng=1))


def test_the_file_says_which_real_data_it_holds(members, tmp_path):
    intervals, ids, cells = json.loads(members["model.json"])["real data"][:3]
    senders = LOG["sender"][:600].nunique()
    assert intervals.startswith(f"{600 - senders} intervals")
    assert ids.startswith(f"{senders} ids")
    assert "'size'" in cells
    model = fgm.fit_log(LOG, distribution="lognorm", match="rank")
    assert "no intervals" in str(model)
    model.save(tmp_path / "family.fgm")
    assert (tmp_path / "family.fgm").stat().st_size < len(LOG)  # Under a byte for each event.


def test_cells_of_any_kind_come_back():
    cells = [None, "é\ud800", 2**70, True, [1, {"a": 2.5}], b"\x00", decimal.Decimal("1.10")]
    cells += [datetime.date(2024, 1, 2), datetime.timedelta(3, 4, 5), datetime.time(6, 7)]
    cells += [datetime.datetime(2024, 1, 2, 3, tzinfo=datetime.UTC), float("inf")]
    again = cells_from_json(cells_as_json(np.fromiter(cells, object))).tolist()
    assert [(type(cell), cell) for cell in again] == [(type(cell), cell) for cell in cells]


def test_a_file_that_was_packed_again_opens(members, load):
    assert len(load(packed(members, zipfile.ZIP_DEFLATED)).sample(n=5)) == 5


def test_cut_off_and_damaged_files(members, load):
    whole = packed(members)
    for size in np.linspace(10, len(whole) - 1, 9).astype(int):
        with pytest.raises(ValueError, match=r"model\.fgm: the file is cut off"):
            load(whole[:size])
    place = whole.index(members["model.json"]) + len(members["model.json"]) + 300
    with pytest.raises(ValueError, match="damaged"):
        load(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])


@pytest.mark.parametrize(
    "content",
    [b"", b"time\n1\n", pickle.dumps(1), packed({"a.npy": b""}), packed({"model.json": b"[]"})],
)
def test_foreign_files(load, content):
    with pytest.raises(ValueError, match="not a model saved by fgm"):
        load(content)


def test_a_newer_file(members, load):
    index = json.loads(members["model.json"]) | {"version": 99, "model": "who knows"}
    with pytest.raises(ValueError, match=r"version 99.*newer fgm"):
        load(packed(members | {"model.json": json.dumps(index)}))


def test_oversized_files_and_pickled_arrays(members, load):
    name = next(name for name in members if name.endswith(".npy"))
    with pytest.raises(ValueError, match="too large"):
        load(packed(members | {name: bytes(50_000_000)}, zipfile.ZIP_DEFLATED))
    boasting, pickled = io.BytesIO(), io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**13,)}
    np.lib.format.write_array_header_1_0(boasting, header)
    np.save(pickled, np.array([print], object))
    for buffer in boasting, pickled:
        with pytest.raises(ValueError, match="size or type that it claims"):
            load(packed(members | {name: buffer.getvalue()}))


def test_no_edited_array_gets_past_the_checks_to_a_kernel(members, load):
    refused = 0
    names = [name for name in members if name.endswith(".npy")]
    for name in names:
        array = np.load(io.BytesIO(members[name]))
        for edited in array[1:], -array - 1, np.zeros((2, 2)):
            buffer = io.BytesIO()
            np.save(buffer, edited)
            try:
                model = load(packed(members | {name: buffer.getvalue()}))
            except ValueError as error:
                assert "damaged" in str(error)
                refused += 1
            else:  # A negative first time or cell is no damage.
                assert len(model.sample(n=50, rng=1)) == 50
    assert refused >= 2 * len(names)


def test_a_failed_save_leaves_the_older_file(tmp_path):
    class OwnLaw(stats.rv_continuous):
        def _cdf(self, x):
            return -np.expm1(-x)

        def _ppf(self, q):
            return -np.log1p(-q)

    model = fgm.fit_log(pd.Series([1, 2, 5, 7.5]), distribution=OwnLaw(a=0)())
    (tmp_path / "model.fgm").write_text("older")
    with pytest.raises(ValueError, match="cannot hold"):
        model.save(tmp_path / "model.fgm")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["older"]
