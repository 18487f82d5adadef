"""The flags that describe a distribution and its memory."""

import argparse
import dataclasses

from fgm._copulas import COPULAS
from fgm._distributions.named import FAMILIES, scipy_family, scipy_names
from fgm._process.process import Process
from fgm._support.types import AnyDistribution

_FIELDS = {family: dataclasses.fields(kind) for family, kind in FAMILIES.items()}
_PARAMETERS = list(dict.fromkeys(field.name for fields in _FIELDS.values() for field in fields))
_MEANINGS = {
    "mu": "the mean interval",
    "alpha": "the exponent with which the density falls",
    "tau_min": "the shortest interval; default: 1",
    "tau_c": "the cutoff, beyond which the density falls exponentially",
}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _correlations(text: str) -> float | tuple[float, ...]:
    try:
        return tuple(map(float, text.split(","))) if "," in text else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"must be a number, or several by lag, got {text!r}"
        ) from None


def _assignment(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be NAME=NUMBER, got {text!r}") from None


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "distribution",
        metavar="DISTRIBUTION",
        help=f"of the intervals: {', '.join(FAMILIES)}, or a name from scipy.stats",
    )
    group = parser.add_argument_group("the model")
    for name in _PARAMETERS:
        users = [family for family, fields in _FIELDS.items() if name in [f.name for f in fields]]
        group.add_argument(
            _flag(name),
            type=float,
            help=f"for {' and '.join(users)}: {_MEANINGS.get(name, 'its parameter')}",
        )
    group.add_argument(
        "--param",
        type=_assignment,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a SciPy parameter, such as a=0.3 or scale=60; repeat it for each",
    )
    target = group.add_mutually_exclusive_group(required=True)
    target.add_argument(
        "--memory",
        type=_correlations,
        metavar="M",
        help="the memory coefficient, which is Pearson's correlation of consecutive intervals; "
        "with --copula gaussian, M1,M2,... sets several lags",
    )
    target.add_argument(
        "--rank-memory",
        type=_correlations,
        metavar="R",
        help="Spearman's rank correlation instead, which also suits an infinite variance",
    )
    group.add_argument(
        "--copula",
        choices=list(COPULAS),
        help="how each interval depends on the one before: fgm (the default) is the paper's, "
        "iterated_fgm reaches more memory, and gaussian (the default with --hurst) the most",
    )
    group.add_argument(
        "--hurst",
        type=float,
        metavar="H",
        help="adds long memory with this Hurst exponent, between 0.5 and 1: correlations then fall "
        "like lag^(2H - 2)",
    )


def distribution_from(args: argparse.Namespace) -> AnyDistribution:
    name = args.distribution
    given = {key: getattr(args, key) for key in _PARAMETERS if getattr(args, key) is not None}
    given.update(args.param)
    if name in FAMILIES:
        family, spell = FAMILIES[name], _flag
        allowed = [field.name for field in _FIELDS[name]]
        needed = [field.name for field in _FIELDS[name] if field.default is dataclasses.MISSING]
    elif (family := scipy_family(name)) is not None:
        spell = "--param {}=...".format
        needed = (family.shapes or "").replace(",", " ").split()
        allowed = [*needed, "loc", *(["scale"] if hasattr(family, "pdf") else [])]
    else:
        import difflib

        close = difflib.get_close_matches(name, [*FAMILIES, *scipy_names()], 1)
        raise ValueError(
            f"unknown distribution {name!r}: use {', '.join(FAMILIES)}, or a name from scipy.stats"
            + "".join(f", such as {match}" for match in close)
        )
    if foreign := [key for key in given if key not in allowed]:
        raise ValueError(f"{name} has no {foreign[0]}; it takes {', '.join(map(spell, allowed))}")
    if missing := [key for key in needed if key not in given]:
        raise ValueError(f"{name} needs {' and '.join(map(spell, missing))}")
    dist: AnyDistribution = family(**given)
    return dist


def process_from(args: argparse.Namespace) -> Process:
    dist = distribution_from(args)
    copula = args.copula or ("fgm" if args.hurst is None else "gaussian")
    return Process(dist, args.memory, rank_memory=args.rank_memory, copula=copula, hurst=args.hurst)
