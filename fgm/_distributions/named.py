"""Distributions by name."""

from typing import Any

from fgm._distributions.cutoff import PowerLawCutoff
from fgm._distributions.exponential import Exponential
from fgm._distributions.power_law import PowerLaw

FAMILIES: dict[str, Any] = {
    "exponential": Exponential,
    "powerlaw": PowerLaw,
    "cutoff": PowerLawCutoff,
}


def scipy_family(name: str) -> Any:
    """None if there is none. The prefix "scipy." reaches SciPy's own, bounded, powerlaw."""
    from scipy import stats

    family = getattr(stats, name.removeprefix("scipy.").removeprefix("stats."), None)
    return family if isinstance(family, stats.rv_continuous | stats.rv_discrete) else None


def scipy_names() -> list[str]:
    from scipy import stats

    return [name for name in stats.__all__ if scipy_family(name) is not None]
