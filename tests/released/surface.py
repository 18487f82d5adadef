"""What a release promises: seeded values, signatures, flags and stored objects.

Run as a script on the release itself, it records them beside this file. A record is never
rewritten; a later release adds its own.
"""

import contextlib
import inspect
import io
import json
import pickle
import re
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats

import fgm
from fgm._cli.main import main

HERE = Path(__file__).parent
LAWS = {
    "exponential": fgm.Exponential(100),
    "powerlaw": fgm.PowerLaw(3.5, 2),
    "cutoff": fgm.PowerLawCutoff(2.1, 1000),
    "empirical": fgm.Empirical([0, 0, 1, 1, 2, 7, 30]),
    "frozen": stats.gamma(0.3, scale=60),
    "discrete": stats.poisson(3),
    "newer": stats.Uniform(a=1, b=5),
}
# The share of FGM's reach that each copula is asked for.
STRENGTHS = {"fgm": 0.8, "iterated_fgm": 1.02, "gaussian": 2.0}
EDGES = [("a", "b"), ("b", "c"), ("c", "a")]
# Irregular without a random generator, whose values NumPy may change.
IETS = np.array([(7919 * k * k + 13 * k) % 251 + k // 4 + 1.0 for k in range(120)]) / 8
# Five weeks of sessions, on working days from 8 to 18 o'clock.
VISITS = sorted(
    (day * 86_400 + 28_800 + (7919 * (13 * day + k) ** 2) % 36_000 + step * (1 + k % 3), k % 5)
    for day in range(35)
    for k in range(12 * (day % 7 < 5))
    for step in range(1 + (day + k) % 4)
)
FILES = {
    "visits.csv": "time,user,size\n"
    + "".join(
        f"{np.datetime64('2024-03-04') + np.timedelta64(time, 's')},u{user},{time % 97}\n"
        for time, user in VISITS
    ),
    "edges.txt": "a b\nb c\n",
    "iets.txt": "# intervals\n" + "".join(f"{iet}\n" for iet in IETS),
    "log.csv": "id,time\n"
    + "".join(
        f"{'xyx'[k % 3] if k > 4 else 'z'},"
        f"{np.datetime64('2024-03-01') + np.timedelta64(int(1000 * t), 'ms')}Z\n"
        for k, t in enumerate(np.cumsum(IETS))
    ),
}
COMMANDS = [
    "generate exponential --mu 100 --memory 0.1 -n 4",
    "generate cutoff --alpha 2.1 --tau-c 1000 --memory 0.015 -n 4 --method inverse",
    "generate gamma --param a=0.5 --rank-memory 0.5,0.4 --copula gaussian --duration 3 --start 9",
    "generate powerlaw --alpha 3.5 --memory 0.05 -n 200 --method shuffle --tol 0.01",
    "network edges.txt exponential --mu 1 --memory 0.2 --duration 3",
    "network edges.txt exponential --mu 1 --memory 0.2 --duration 3 --no-stationary",
    "surrogate iets.txt",
    "surrogate iets.txt --method shuffle",
    "surrogate log.csv --match rank --lags 2 -n 5",
    "surrogate log.csv --duration 100",
    "surrogate log.csv --by id",
    "surrogate log.csv --match bursts --speed 2 --timestamps ms --carry id",
    "surrogate log.csv --rate log",
    "surrogate log.csv --by id --rate log",
    "generate exponential --mu 1 --memory 0.3 --hurst 0.8 --duration 9",
    *(
        f"surrogate visits.csv --rate {rate} {options}"
        for rate in ("day", "week")
        for options in (
            "--carry size",
            "--match bursts --duration 6000000 --tz Europe/Paris",
            "--distribution exponential -n 300",
            "--method shuffle --speed 3",
            "--by user --carry size",
            "--by user --match bursts --duration 9000000",
        )
    ),
    "surrogate visits.csv --rate log --match bursts --timestamps s",
    "surrogate visits.csv --by user --distribution gamma --carry size",
    "surrogate visits.csv --by user --method shuffle --ties merge",
    "surrogate visits.csv --by user --match bursts -n 400",
]


def process(law, copula):
    memory = round(STRENGTHS[copula] * fgm.memory_bounds(LAWS[law])[1], 3)
    if (law, copula) == ("newer", "iterated_fgm"):
        memory = 0.36
    return fgm.Process(LAWS[law], memory, copula=copula)


def lagged(lags):
    targets = [round(0.4 / (1 + lag) ** 0.5, 3) for lag in range(lags)]
    return fgm.Process(LAWS["exponential"], targets, copula="gaussian")


def many_scales():
    # Ties, and enough intervals for every round of a burst tree's rules.
    long = np.cumsum((np.arange(5000) ** 2 * 7919 % 10_007) % 21 - 10) % 400
    return [
        fgm.fit(IETS, match="bursts"),
        fgm.fit(long, LAWS["cutoff"], match="bursts"),
        fgm.Process(LAWS["exponential"], 0.3, copula="gaussian", hurst=0.8),
    ]


def cycle():
    return fgm.Rate([0, 30, 50, 100], [1, 0, 3], periodic=True)


def ends(values):
    """The last values depend on all before them, so few need keeping."""
    return [len(values), *np.ravel(values)[[0, 1, -2, -1]].tolist()]


def _sample(law, copula, method):
    return ends(process(law, copula).sample(3001, method=method, rng=1))


def _events(law, copula):
    made = process(law, copula)
    span = 700 * made.distribution.mean()
    return [ends(made.events(span, start=5, stationary=s, rng=2)) for s in (True, False)]


def _network(copula, duration):
    made = process("cutoff", copula)
    options = {"rng": 3, "first": 7, "time_scale": [1, 2, 0.5], "start": -4}
    whole = fgm.temporal_network(EDGES, made, duration, **options)
    windows = fgm.temporal_network_windows(EDGES, made, duration, duration / 3, **options)
    return [ends(whole.time), ends(whole.source), ends(whole.target), list(map(len, windows))]


def _fit(distribution, match):
    return ends(fgm.fit(IETS**1.1, distribution, match=match).sample(50, rng=5))


@contextlib.contextmanager
def among_files():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text, "utf-8")
        yield


def printed(line):
    out = io.TextIOWrapper(io.BytesIO(), "utf-8")
    with among_files(), contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
    out.flush()
    assert status == 0
    return out.buffer.getvalue().decode()


def _word(text):
    try:
        return float(text)
    except ValueError:
        return text


def _command(line):
    rows = [list(map(_word, row.split(" "))) for row in printed(f"{line} --seed 1").splitlines()]
    return [len(rows), *rows[:3], *rows[-2:]]


VALUES = {
    **{
        f"sample {law} {copula} {method}": partial(_sample, law, copula, method)
        for law in LAWS
        for copula in STRENGTHS
        for method in ("fast", "inverse", "xoshiro")
    },
    **{f"events {law} fgm": partial(_events, law, "fgm") for law in LAWS},
    **{f"events cutoff {copula}": partial(_events, "cutoff", copula) for copula in STRENGTHS},
    **{f"network {c} {t}": partial(_network, c, t) for c in STRENGTHS for t in (12, 9000)},
    **{f"lags {n}": lambda n=n: ends(lagged(n).sample(3001, rng=1)) for n in (3, 100)},
    "events with lags": lambda: ends(lagged(3).events(1e5, rng=1)),
    "rank": lambda: ends(fgm.Process(fgm.PowerLaw(1.5), rank_memory=-0.2).sample(99, rng=1)),
    "rows": lambda: ends(process("cutoff", "gaussian").sample((9, 70), rng=1, first=2**40)),
    "generate": lambda: ends(fgm.generate(LAWS["powerlaw"], 0.05, 1e6, rng=1, workers=2)),
    "stream": lambda: ends(process("frozen", "fgm").stream(np.random.default_rng(1)).take(99)),
    "rvs": lambda: ends(LAWS["cutoff"].rvs(99, rng=1)),
    "shuffle": lambda: ends(fgm.shuffle(IETS, 0.4, rng=1)),
    "artime": lambda: ends(fgm.baselines.artime(3.5, 99, rng=1)),
    "gillespie": lambda: ends(fgm.baselines.laplace_gillespie(stats.gamma(2), 0.5, 99, rng=1)),
    **{
        f"fit {name} {match}": partial(_fit, name, match)
        for name, match in [("empirical", "memory"), ("exponential", "rank"), ("gamma", "memory")]
    },
    **{line: partial(_command, line) for line in COMMANDS},
    "many scales": lambda: [ends(each.sample(12_001, rng=1)) for each in many_scales()],
    "events at many scales": lambda: [ends(each.events(5e4, rng=1)) for each in many_scales()],
    "runs that vary": lambda: ends(fgm.fit(IETS, match="bursts", vary=True).sample(999, rng=1)),
    "events with a rate": lambda: ends(lagged(3).events(1e4, rate=cycle(), rng=1)),
    "describe": lambda: json.loads(printed("describe log.csv --by id --json")),
}


def signatures():
    """Each public callable's parameters as [name, kind, default]; None for other members."""

    def parameters(member):
        if not callable(member) or member is fgm.FgmWarning:
            return None
        listed = inspect.signature(member).parameters.values()
        return [[each.name, each.kind.name, repr(each.default)] for each in listed]

    owners = {
        module.__name__: (module, module.__all__)
        for module in (fgm, fgm.plot, fgm.baselines, fgm.special)
    }
    kinds = [kind for name in fgm.__all__ if inspect.isclass(kind := getattr(fgm, name))]
    kinds.remove(fgm.FgmWarning)  # Its members are Python's own.
    for kind in [*kinds, type(lagged(3).stream())]:
        owners[kind.__name__] = kind, [name for name in dir(kind) if not name.startswith("_")]
    found = {
        f"{title}.{name}": parameters(getattr(owner, name))
        for title, (owner, names) in owners.items()
        for name in names
    }
    # Only fgm makes these.
    return found | dict.fromkeys(
        ["fgm.EventLog", "fgm.Stream", "fgm.Distribution", "fgm.Comparison", "fgm.Description"]
    )


def flags():
    """Each command's flags, with their choices."""
    pattern = r"(?<![\w-])(--?[a-z][\w-]*)(?: \{(.*?)\})?"
    usages = {
        name: " ".join(printed(f"{name} --help").split("\n\n")[0].split())
        for name in ("generate", "network", "describe", "surrogate", "compare", "fit", "sample")
    }
    return {
        name: sorted(
            f"{flag} {choice}".strip()
            for flag, choices in re.findall(pattern, usage)
            for choice in choices.split(",")
        )
        for name, usage in usages.items()
    }


def log_models():
    """One with each kind of part. The pickle of a model holds the very bytes of its file."""
    log = fgm.example_log()[:40].assign(hash_ids=[[0, row] for row in range(40)])
    log["end"] = log["time"] + np.timedelta64(5, "s")
    pair = ["sender", "receiver"]
    options = [
        {"rate": 3600, "fold": True},
        {"distribution": "lognorm", "match": "rank"},
        {"by": "sender", "carry": "size"},
        {"by": "sender", "rate": "log", "vary": False},
        {"by": pair, "links": "directed"},
        {"carry": ["end", "hash_ids"], "prefixes": "hash_ids"},
        {"sessions": "chat", "carry": "size"},
    ]
    with warnings.catch_warnings(action="ignore", category=fgm.FgmWarning):
        return [fgm.fit_log(log, time="time", **each) for each in options]


def stored_objects():
    processes = [process(law, "fgm") for law in LAWS if law != "newer"]
    processes += [process("cutoff", "iterated_fgm"), process("frozen", "gaussian"), lagged(3)]
    processes += many_scales()[::2]
    streams = [each.stream(rng=1) for each in processes]
    for stream in streams:
        stream.take(100), next(stream)
    with among_files():
        logs = [fgm.read_events("log.csv", by="id"), fgm.read_events("iets.txt")]
        logs.append(fgm.read_events("log.csv", carry="id", tz="Europe/Paris"))
    return [
        *log_models(),
        fgm.fit(IETS, match="bursts", vary=True),
        *list(LAWS.values())[:4],
        *processes,
        *streams,
        *(each.copula for each in processes[-6:]),
        cycle(),
        fgm.compare(IETS, IETS[::-1]),
        *logs,
        fgm.temporal_network(EDGES, processes[0], 300, rng=1),
        fgm.temporal_network([(1, 2)], processes[0], 300, rng=1),
    ]


def behaviour(stored):
    """All that a user can see of a stored object."""
    if isinstance(stored, fgm.EventLog):
        groups = {key: behaviour(log) for key, log in (stored.groups or {}).items()}
        times = ends(stored.times.astype(str))
        return [repr(stored), times, ends(stored.intervals()), groups, stored.skipped]
    if isinstance(stored, fgm.LogModel):  # The values of its runs may change.
        return [str(stored), list(stored.sample(duration=9000, rng=1).to_pandas())]
    if isinstance(stored, fgm.Rate):
        return stored.rescale([-7, 40, 260]).tolist()
    if isinstance(stored, fgm.Comparison):
        return dict(stored)
    if isinstance(stored, fgm.TemporalNetwork):
        return [stored.source.tolist(), stored.target.tolist(), stored.time.tolist()]
    if isinstance(stored, fgm.Process):
        return [repr(stored), ends(stored.sample(99, rng=1))]
    if hasattr(stored, "take"):
        return [repr(stored), ends(stored.take(200))]
    if hasattr(stored, "rvs"):
        return [repr(stored), ends(stored.rvs(9, rng=1))]
    names = [name for name in ("r", "gamma", "omega", "rho", "hurst") if hasattr(stored, name)]
    return [stored.name, {name: np.ravel(getattr(stored, name)).tolist() for name in names}]


def records():
    """The release, section, name and value of all that has been recorded."""
    return [
        (path.stem, *json.loads(line))
        for path in sorted(HERE.glob("*.jsonl"))
        for line in path.read_text("utf-8").splitlines()
    ]


def record(release):
    objects = stored_objects()
    with open(HERE / f"{release}.pickle", "xb") as file:
        pickle.dump(objects, file, protocol=4)
    earlier = [row[1:] for row in records()]
    known = {name for section, name, _ in earlier if section == "values"}
    sections = {
        "values": {name: case() for name, case in VALUES.items() if name not in known},
        "signatures": {
            name: found
            for name, found in signatures().items()
            if ("signatures", name, found) not in earlier
        },
        "flags": flags(),
        "stored": {str(index): behaviour(each) for index, each in enumerate(objects)},
    }
    with open(HERE / f"{release}.jsonl", "x") as file:
        for section, entries in sections.items():
            file.writelines(json.dumps([section, *entry]) + "\n" for entry in entries.items())


if __name__ == "__main__":
    record(sys.argv[1])
