"""The scripts behind the manual's pictures and tables, at a small size."""

import re

import numpy as np
import pytest
from support import ROOT, SIGMAS, run_python, self_exciting

QUICK_PAPER_RUNS = 20


def output_of(script, *arguments):
    # Any -W also makes pyparsing lint the grammar of an older Matplotlib, unless it is named.
    outcome = run_python("-W", "error", "-W", "ignore:::pyparsing", ROOT / script, *arguments)
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


def table_rows(printed):
    """The cells of a Markdown table's rows, by their first cell."""
    rows = [line.strip("| ").split(" | ") for line in printed.splitlines()]
    below_header = next(index for index, row in enumerate(rows) if row[0] == "---") + 1
    return {first: others for first, *others in rows[below_header:]}


def mean_and_deviation(cell):
    return [float(number) for number in cell.split(" ± ")]


def test_memory_slows_si_spreading(tmp_path):
    printed = output_of("examples/si_spreading.py", tmp_path / "si.png", "--runs", 30)
    times = [float(time) for time in re.findall(r"after ([\d.]+)", printed)]
    assert times[-1] > times[0] + 2
    assert (tmp_path / "si.png").stat().st_size > 10_000


def test_the_readme_picture(tmp_path):
    output_of("examples/memory_raster.py", tmp_path / "raster.png")
    assert (tmp_path / "raster.png").stat().st_size > 5000


def test_the_tutorials_picture_and_the_fidelity_table(tmp_path):
    log = tmp_path / "log.txt"
    np.savetxt(log, self_exciting(3500, seed=1).cumsum())
    output_of("examples/two_surrogates.py", log, tmp_path / "two.png")
    assert (tmp_path / "two.png").stat().st_size > 10_000
    first_table = output_of("benchmarks/fidelity.py", log).split("\n\n")[0]
    rows = table_rows(first_table)
    lag_one = float(rows["`fit(iets)`"][3])
    bursts = float(rows['`fit(iets, match="bursts")`'][3])
    assert 1 < bursts < 1.45 < lag_one


def test_the_papers_figures(tmp_path):
    rows = table_rows(output_of("benchmarks/paper_figures.py", tmp_path, "--quick"))
    asked = {"exponential": 0.1, "power law": 0.07, "cutoff": 0.015}
    for law, memory in asked.items():
        fast, inverse, shuffling = map(mean_and_deviation, rows[law][2:])
        assert shuffling[0] == pytest.approx(memory, abs=0.0011)  # Its tolerance, and rounding.
        # In sequences this short, a heavy tail raises the sample's M by up to a deviation.
        bias = 0 if law == "exponential" else 1
        for mean, deviation in fast, inverse:
            error = SIGMAS / np.sqrt(QUICK_PAPER_RUNS)
            assert -error < (mean - memory) / deviation < error + bias
    drawn = {path.name for path in tmp_path.iterdir()}
    assert drawn == {path.name for path in (ROOT / "docs" / "images").glob("paper_*")}


def test_the_comparison_of_methods():
    _, lomax = output_of("benchmarks/compare_methods.py", "--quick").split("\n\n")
    measured = {
        method: [mean_and_deviation(cell)[0] for cell in cells]
        for method, cells in table_rows(lomax).items()
    }
    # Three runs of 5,000. M's error is about twice that of independent normal values.
    tolerance = SIGMAS / np.sqrt(3 * 5000)
    assert list(measured) == ["FGM", "Gaussian", "shuffling", "Laplace Gillespie"]
    for memory, *_ in measured.values():
        assert memory == pytest.approx(0.1, abs=2 * tolerance)
    # FGM's Spearman correlation is r / 3, and M = 0.1 takes r = 0.504 for this distribution.
    assert measured["FGM"][2] == pytest.approx(0.168, abs=tolerance)
    assert measured["Laplace Gillespie"][2] == pytest.approx(0.069, abs=tolerance)
