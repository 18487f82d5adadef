"""One interface over SciPy's two kinds of distribution object."""

import copy
import math
import sys
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from fgm._distributions.inversion import MixtureQuantiles
from fgm._quantiles.ranks import Function
from fgm._support.types import Floats


@dataclass(frozen=True)
class ScipyLaw:
    """The law of ``loc + scale * X``, by the functions of X.

    Working with X keeps the numerics independent of the time unit.
    """

    name: str
    key: Hashable  # equal for equal laws, or None where that cannot be told
    discrete: bool
    density: Function
    cdf: Function
    sf: Function
    ppf: Function
    isf: Function
    mean: Callable[[], float]
    var: Callable[[], float]
    support: tuple[float, float]
    loc: float = 0.0
    scale: float = 1.0
    has_cdf: bool = True  # a formula, rather than SciPy's integral or sum for each point
    has_ppf: bool = True  # a formula, rather than SciPy's root search for each point
    has_moments: bool = True  # not from SciPy's integral of the quantile, or its rough sum
    built_in: bool = True  # rather than a user's subclass
    atoms: tuple[Floats, Floats] | None = None  # of ``rv_discrete(values=...)``


def describe(dist: Any) -> ScipyLaw | None:
    """None for an object that is no SciPy distribution."""
    stats = sys.modules.get("scipy.stats")  # Whoever made one has imported it.
    if stats is None:
        return None
    families = stats.rv_continuous, stats.rv_discrete
    if isinstance(dist, families):
        if dist.numargs:
            raise TypeError(f"scipy.stats.{dist.name} needs its parameters: {dist.shapes}")
        dist = dist()
    if isinstance(getattr(dist, "dist", None), families):
        return _describe_frozen(dist, stats)
    if not isinstance(dist, type) and hasattr(dist, "iccdf"):
        return _describe_newer(dist)
    return None


def _checked_support(name: str, dist: Any) -> tuple[float, float]:
    with np.errstate(all="ignore"):
        low, high = dist.support()
    if np.ndim(low) or np.ndim(high):
        raise ValueError(f"dist must be one distribution, but {name} has array parameters")
    if not low <= high:
        raise ValueError(f"dist has parameters that SciPy does not allow: {name}")
    return float(low), float(high)


def plain(value: Any) -> Any:
    """A parameter in Python's own numbers, so that SciPy computes in float64."""
    array = np.asarray(value)
    listed = (array if array.dtype.kind in "biu" else array.astype(np.float64)).tolist()
    return tuple(listed) if array.ndim else listed


def settings(family: Any) -> dict[str, Any]:
    """What a family reads from its own attributes, such as levy_stable's parameterization."""
    return {
        name: getattr(family, name)
        for name, default in vars(type(family)).items()
        if not name.startswith("_") and isinstance(default, str | int | float | None)
    }


def _is_built_in(family: Any, stats: Any) -> bool:
    original: Any = getattr(stats, family.name, None)
    return type(original) is type(family) and (original.a, original.b) == (family.a, family.b)


def _describe_frozen(dist: Any, stats: Any) -> ScipyLaw:
    family = dist.dist
    shown = [*map(str, dist.args), *(f"{key}={value}" for key, value in dist.kwds.items())]
    name = f"{family.name}({', '.join(shown)})"
    _checked_support(name, dist)
    names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = dict(zip(names, dist.args, strict=False)) | dist.kwds
    shapes = {name: plain(value) for name, value in given.items()}
    loc = float(shapes.pop("loc", 0))
    scale = float(shapes.pop("scale", 1))
    discrete = isinstance(family, stats.rv_discrete)
    generic = stats.rv_discrete if discrete else stats.rv_continuous
    built_in = _is_built_in(family, stats)
    options = settings(family) if built_in else {}
    if options:  # The user may change them later.
        family = copy.copy(family)
        vars(family).update(options)

    def bound(method: Any) -> Any:
        return lambda x: np.reshape(method(x, **shapes), np.shape(x))

    def defines(*hooks: str) -> bool:
        return any(
            getattr(type(family), hook, None) is not getattr(generic, hook, None) for hook in hooks
        )

    low, high = family.support(**shapes)
    key = family.name, *sorted(shapes.items()), *options.items(), loc, scale
    law = ScipyLaw(
        name,
        key if built_in else None,
        discrete,
        bound(family.pmf if discrete else family.pdf),
        **{name: bound(getattr(family, name)) for name in ("cdf", "sf", "ppf", "isf")},
        mean=partial(family.mean, **shapes),
        var=partial(family.var, **shapes),
        support=(float(low), float(high)),
        loc=loc,
        scale=scale,
        has_cdf=defines("_cdf", "_ppf"),
        has_ppf=defines("_ppf"),
        has_moments=defines("_stats", "_munp"),
        built_in=built_in,
        atoms=(family.xk, family.pk) if hasattr(family, "xk") else None,
    )
    return _mended(law, family.name, shapes | options) if built_in else law


def _mended(law: ScipyLaw, family: str, parameters: dict[str, Any]) -> ScipyLaw:
    """What SciPy lacks for single families, or does outside the usual scheme."""
    from scipy.special import zeta

    if family == "zipf":
        alpha = float(parameters["a"])
        norm = zeta(alpha)

        def sf(k: Floats) -> Floats:
            tail = zeta(alpha, np.maximum(k, 0) + 1) / norm
            return np.where(k < math.inf, tail, 0.0)

        def pmf(k: Floats) -> Floats:
            return np.where((k >= 1) & (k == np.floor(k)), np.maximum(k, 1) ** -alpha / norm, 0.0)

        return replace(law, density=pmf, cdf=lambda k: 1 - sf(k), sf=sf, has_cdf=True)
    if family == "levy_stable" and (parameters["parameterization"], parameters["alpha"]) == (
        "S1",
        1,
    ):
        # As in its cdf, density and draws. Its ppf and sf leave this shift out.
        shift = 2 / math.pi * parameters["beta"] * law.scale * math.log(law.scale)
        return replace(law, loc=law.loc + shift)
    return law


def _describe_newer(dist: Any) -> ScipyLaw:
    name = " ".join(str(dist).split())
    discrete = any(kind.__name__ == "DiscreteDistribution" for kind in type(dist).__mro__)
    mixed = MixtureQuantiles(dist) if hasattr(dist, "components") else None
    return ScipyLaw(
        name=name,
        key=None,
        discrete=discrete,
        density=dist.pmf if discrete else dist.pdf,
        cdf=dist.cdf,
        sf=dist.ccdf,
        ppf=mixed.ppf if mixed else dist.icdf,
        isf=mixed.isf if mixed else dist.iccdf,
        mean=dist.mean,
        var=dist.variance,
        support=_checked_support(name, dist),
    )
