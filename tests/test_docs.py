"""Runs the examples of the README and the manual."""

import re

import manual
import pytest
from manual import PAGES
from scipy import stats
from support import ROOT, code_blocks, run_python

import fgm


def name_of(page):
    return page.name


def faults(outcomes):
    return "\n".join(str(outcome) for outcome in outcomes if not outcome.holds)


@pytest.mark.parametrize("page", list(filter(manual.has_examples, PAGES)), ids=name_of)
def test_examples(page):
    with manual.example_folder():
        outcomes, missing = manual.run_page(page.read_text("utf-8"))
    if report := faults(outcomes):
        pytest.fail(report, pytrace=False)
    if missing:
        pytest.skip(f"all passed but for the blocks that need {', '.join(missing)}")


@pytest.mark.parametrize(
    "block",
    [
        "pycon\n>>> 1 + 1\n3\n",
        "pycon\n>>> 1 + 1\n",
        "pycon\n>>> 1 / 0\n",
        "pycon\n>>> import fgm, warnings\n>>> warnings.warn('unshown', fgm.FgmWarning)\n",
        "console\n$ fgm --version\nfgm 0.0\n",
        "console\n$ fgm describe absent.csv\n...\n",
    ],
)
def test_a_wrong_example_fails_and_a_refreshed_one_holds(block, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"```{block}```\n")
    assert faults(manual.run_page(page.read_text())[0])
    ran = manual.refresh(page)
    assert ran == (faults(manual.run_page(page.read_text())[0]) == "")


def test_the_dask_recipe_on_two_worker_processes_equals_one_process(tmp_path):
    ((_, recipe),) = code_blocks(ROOT / "docs" / "dask.md")
    checks = """\
            import os
            assert len(set(client.run(os.getpid).values()) - {os.getpid()}) == 2
    assert np.array_equal(rows, process.sample((100, 1000), rng=SEED))
    whole = fgm.temporal_network(edges, process, 500, rng=SEED)
    assert contacts.to_pandas().equals(whole.to_pandas())
    runs = fgm.load_model("senders.fgm").samples(10, duration="7d", rng=SEED)
    assert lengths.tolist() == list(map(len, runs)) and len(set(lengths)) > 5
    print(len(contacts))
"""
    (tmp_path / "recipe.py").write_text(recipe + checks)
    outcome = run_python(tmp_path / "recipe.py", timeout=300, cwd=tmp_path)
    assert outcome.returncode == 0, outcome.stderr
    assert int(outcome.stdout) > 90_000


def test_the_table_of_reachable_memory():
    page = (ROOT / "docs" / "choosing.md").read_text("utf-8").replace("\N{MINUS SIGN}", "-")
    rows = re.findall(r"^\| `(.+)` \| ±(\S+) \| (\S+) to (\S+) \| (\S+) to 1 \|", page, re.M)
    assert len(rows) == 7
    for source, *stated in rows:
        law = eval(source, {"fgm": fgm, "stats": stats})
        bounds = [fgm.memory_bounds(law, name) for name in ("fgm", "iterated_fgm", "gaussian")]
        assert [f"{value:.3f}" for value in (bounds[0][1], *bounds[1], bounds[2][0])] == stated


def test_the_index_lists_every_page():
    listed = re.findall(r"(?m)^- \[.+?\]\((.+?)\)", (ROOT / "docs" / "index.md").read_text("utf-8"))
    unlisted = set(PAGES) - {ROOT / "docs" / link for link in listed}
    assert unlisted == {ROOT / "README.md", ROOT / "docs" / "index.md"}


def test_the_citation_file_has_this_version():
    assert f"\nversion: {fgm.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def anchor_of(heading):
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links(page):
    prose = re.sub(r"(?s)```.*?```", "", page.read_text("utf-8"))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.M)
            assert anchor in map(anchor_of, headings), path
