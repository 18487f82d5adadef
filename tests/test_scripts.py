"""The scripts behind the manual's pictures and tables, at a small size."""

import re

from support import ROOT, run_python


def output_of(script, *arguments):
    outcome = run_python("-W", "error", ROOT / script, *arguments)
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


def test_memory_slows_si_spreading(tmp_path):
    printed = output_of("examples/si_spreading.py", tmp_path / "si.png", "--runs", 30)
    times = [float(time) for time in re.findall(r"after ([\d.]+)", printed)]
    assert times[-1] > times[0] + 2
    assert (tmp_path / "si.png").stat().st_size > 10_000


def test_the_readme_picture(tmp_path):
    output_of("examples/memory_raster.py", tmp_path / "raster.png")
    assert (tmp_path / "raster.png").stat().st_size > 5000


def test_the_papers_figures(tmp_path):
    assert "| 0.100(4) |" in output_of("benchmarks/paper_figures.py", tmp_path, "--quick")
    drawn = {path.name for path in tmp_path.iterdir()}
    assert drawn == {path.name for path in (ROOT / "docs" / "images").glob("paper_*")}


def test_the_comparison_of_methods():
    assert "| Laplace Gillespie | 0." in output_of("benchmarks/compare_methods.py", "--quick")
