"""Special functions that SciPy lacks."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from fgm._kernels.gamma import fill_gamma_inc
from fgm._support import checks
from fgm._support.types import Floats

__all__ = ["gamma_inc"]


def gamma_inc(a: ArrayLike, x: ArrayLike) -> Floats:
    r"""The upper incomplete gamma function for any real order, as GSL's ``gsl_sf_gamma_inc``.

    .. math:: \Gamma(a, x) = \int_x^\infty t^{a - 1} e^{-t} \, dt

    Parameters
    ----------
    a : array_like
        The order; zero and negative values are allowed.
    x : array_like
        The lower limit, at least 0. It broadcasts with `a`.

    Returns
    -------
    ndarray or float
        Within 1e-12 relative for ``|a| <= 20`` and ``1e-12 <= x <= 600``. At ``x = 0`` with
        ``a <= 0`` the integral diverges and the result is ``inf``, where GSL returns Γ(a).

    Notes
    -----
    It differs from GSL 2.7.1 also for `a` just below 0 and small `x`, where GSL is wrong. At
    ``(-0.3, 1e-12)`` GSL gives 10962, and mpmath and fgm give 13266.

    Examples
    --------
    >>> print(f"{fgm.special.gamma_inc(-1.1, 0.001):.8f}")
    1803.63590672
    """
    a, x = checks.points("a", a), checks.points("x", x)
    checks.require("a", a, np.abs(a) <= 1e15, "finite and at most 1e15 in size")
    checks.require("x", x, x >= 0, "at least 0")
    orders, limits = np.broadcast_arrays(a, x)
    result = np.empty(orders.shape)
    fill_gamma_inc(orders.flatten(), limits.flatten(), result.reshape(-1))
    return result[()]
