"""The rows for networks and ids, against brute force and closed forms."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import SIGMAS

import fgm
from fgm._compare.network_measures import Outbreaks, contacts_of
from fgm._logs.log import events_of

BY = ["sender", "receiver"]
NETWORK_ROWS = [
    *("link_gaps", "handovers", "link_memory", "degrees", "weights"),
    *("si", "wedges", "triangles", "sir"),
]


def log_of(times, senders, receivers):
    frame = pd.DataFrame({"time": times, "sender": senders, "receiver": receivers})
    return fgm.read_events(frame, time="time", by=BY, intervals=False)


def contacts(times, senders, receivers):
    return contacts_of(events_of(log_of(times, senders, receivers)))


@pytest.fixture(scope="module")
def random_rows():
    """With loops, ties and repeated rows."""
    rng = np.random.default_rng(1)
    times = np.sort(np.append(0, rng.integers(0, 150, 399))) * 50
    return times, *rng.integers(0, 9, (2, 400))


@pytest.mark.parametrize("width", [50, 333, 2000, np.inf])
def test_wedges_and_triangles_against_networkx(random_rows, width):
    graphs = {}
    for time, i, j in zip(*random_rows, strict=True):
        if i != j:
            graphs.setdefault(time // width, nx.Graph()).add_edge(i, j)
    wedges = sum(k * (k - 1) // 2 for graph in graphs.values() for _, k in graph.degree)
    triangles = sum(sum(nx.triangles(graph).values()) // 3 for graph in graphs.values())
    assert contacts(*random_rows).motifs([width]).ravel().tolist() == [wedges, triangles]


def test_answers_and_messages_to_several_against_brute_force(random_rows):
    rows = [row for row in zip(*random_rows, strict=True) if row[1] != row[2]]
    answered = [any((k, m) == (j, i) and t < u <= t + 300 for u, k, m in rows) for t, i, j in rows]
    to_several = [any((u, k) == (t, i) and m != j for u, k, m in rows) for t, i, j in rows]
    network = contacts(*random_rows)
    assert network.share_answered() == pytest.approx([np.mean(answered)])
    assert network.share_to_several() == pytest.approx([np.mean(to_several)])


def test_the_samples_of_a_small_case():
    network = contacts([0, 1, 3, 7, 15, 16], list("abaccd"), list("bacbad"))
    assert sorted(network.gaps()) == [1, 12]
    assert sorted(network.handovers()) == [2, 4, 6, 8]
    assert sorted(network.degrees()) == [2, 2, 2]
    assert sorted(network.counts()) == [1, 2, 2]


def test_outbreaks_against_a_closed_form():
    # One pair meets 20 times. An outbreak from contact k has those within the period from there.
    network = contacts(np.arange(20) * 2, ["a"] * 20, ["b"] * 20)
    error = SIGMAS * 0.5 / 4096**0.5
    shares = Outbreaks().share_infected(network, np.array([-1, 9, 38]))
    assert shares == pytest.approx([1 - 0.9**count / 2 for count in (0, 5, 20)], abs=error)
    expected = [np.mean([2 - 0.9 ** min(most, 20 - k) for k in range(20)]) for most in (1, 4, 20)]
    sizes = Outbreaks().final_sizes(network, np.array([1.0, 7.0, 99.0]))
    assert sizes == pytest.approx(expected, abs=error)


def test_an_outbreak_follows_the_order_of_time():
    chain = contacts(np.arange(400) * 2, ["a"] * 200 + ["b"] * 200, ["b"] * 200 + ["c"] * 200)
    # From a or b all three fall ill, but c comes too late for a.
    assert Outbreaks().share_infected(chain, np.array([800]))[0] == pytest.approx(8 / 9, abs=0.02)


def test_a_hub_with_very_many_links():
    leaves = np.arange(1, 30_001)
    hub = contacts(np.arange(leaves.size + 1) * 2, [*leaves, 1], [0] * leaves.size + [2])
    assert hub.motifs([np.inf]).ravel().tolist() == [30_000 * 29_999 / 2 + 2, 1]


@pytest.fixture(scope="module")
def chats():
    return fgm.example_log()[["time", *BY]].iloc[:2000]


def test_lost_replies_show_in_either_order(chats):
    # Each direction of each link keeps its own times, but turned by its own number of days.
    days = chats.groupby(BY).ngroup() * 5 % 7
    span = pd.Timedelta(days=(chats["time"].max() - chats["time"].min()).days + 1)
    start = chats["time"].min().normalize()
    apart = chats.assign(time=start + (chats["time"] - start + pd.to_timedelta(days, "D")) % span)
    found = fgm.compare(chats, apart, by=BY, time="time")
    assert list(found)[8:] == [*NETWORK_ROWS, "answered", "to_several"]
    assert found["answered"]["verdict"] == "too low"
    assert found["weights"]["verdict"] == found["degrees"]["verdict"] == "close"
    back = fgm.compare(apart, chats, by=BY, time="time")
    assert back.differing == found.differing
    assert back["answered"]["verdict"] == "too high"


def test_names_and_the_order_of_a_pair_do_not_count_without_direction(chats):
    turned = chats.rename(columns={"sender": "receiver", "receiver": "sender"})
    found = fgm.compare(chats, turned, by=BY, links="undirected")
    assert list(found)[8:] == NETWORK_ROWS
    assert {(row["difference"] or 0, row["ratio"] or 1) for row in found.values()} == {(0, 1)}
    assert found.groups["identical"] == 1


def test_a_longer_run_is_cut_to_the_span_of_the_log():
    edges = list(itertools.combinations(range(12), 2))
    process = fgm.Process(fgm.Exponential(1), 0.1)
    short, long = (fgm.temporal_network(edges, process, span, rng=span) for span in (20, 80))
    found = fgm.compare(short, long)
    assert not set(found.differing) & set(NETWORK_ROWS)
    assert found["wedges"]["ratio"] == pytest.approx(1, abs=0.3)
    assert "times as long" in str(found)


def test_one_id_gets_rows_for_what_each_id_does(chats):
    mixed = chats.assign(sender=np.random.default_rng(1).permutation(chats["sender"]))
    found = fgm.compare(chats, mixed, by="sender", carry=[])
    gaps = [
        each.groupby("sender")["time"].diff().dt.total_seconds().dropna() for each in (chats, mixed)
    ]
    assert found["id_gaps"]["other"] == pytest.approx(stats.ks_2samp(*gaps).statistic)
    assert "id_gaps" in found.differing
    assert found["id_events"]["other"] == found["distribution"]["other"] == 0
    assert any("pool all ids" in note for note in found.notes)


def test_pooling_is_never_silent(chats):
    log = fgm.read_events(chats, by="sender")
    assert "ids are pooled" in str(fgm.compare(log, log.intervals()))


def test_loops_alone_are_no_network():
    loops = log_of([0, 1, 4, 9, 16], list("aabab"), list("aabab"))
    assert "id_gaps" in fgm.compare(loops, loops)


def test_links_need_two_ids(chats):
    with pytest.raises(ValueError, match="two id columns"):
        fgm.compare(chats, chats, by="sender", links="directed")
    with pytest.raises(ValueError, match="links must be one of"):
        fgm.compare(chats, chats, by=BY, links="both")


def test_the_shares_of_real_messages(real_data):
    for name, measure, share in [
        ("sms_copenhagen.csv.gz", "share_answered", 0.540),
        ("email_manufacturing.edges.gz", "share_to_several", 0.388),
    ]:
        network = contacts_of(events_of(fgm.read_events(real_data / name, time=3, by=[1, 2])))
        assert getattr(network, measure)() == pytest.approx([share], abs=0.001)
