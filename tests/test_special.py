import mpmath
import numpy as np
import pytest

from fgm.special import gamma_inc

RNG = np.random.default_rng(1)
ORDERS = {
    "integers": np.arange(-20.0, 21),
    "near integers": (np.array([-20, -7, -2, -1, 0, 1])[:, None] + [-1e-9, 1e-9, -1e-14]).ravel(),
    "seams": (np.array([-3, -2, -1, 0])[:, None] + [-0.0501, -0.0499, 0.0499, 0.0501, 0.5]).ravel(),
    "random": RNG.uniform(-20, 20, 40),
    "beyond": np.array([-60.5, -25.01, -24.99, 1e-30, -1e-30, 100.5]),
}
LIMITS = np.concatenate([np.geomspace(1e-12, 600, 22), [0.9, 1.099, 1.101, 1.876, 3.1, 15, 21]])


@pytest.mark.parametrize("group", ORDERS)
@mpmath.workdps(60)
def test_against_mpmath(group):
    for a in ORDERS[group].tolist():
        exact = np.array([float(mpmath.gammainc(a, x)) for x in LIMITS.tolist()])
        normal = (exact > np.finfo(float).tiny) & np.isfinite(exact)
        np.testing.assert_allclose(gamma_inc(a, LIMITS)[normal], exact[normal], rtol=1e-12)


def test_limits_and_shapes():
    np.testing.assert_allclose(gamma_inc([3, 0.5, 0, -1.5], 0), [2, np.pi**0.5, np.inf, np.inf])
    np.testing.assert_array_equal(gamma_inc([-3, 3], [[np.inf], [1e300]]), np.zeros((2, 2)))
    np.testing.assert_array_equal(gamma_inc([500, -500], [10, 1e-9]), [np.inf, np.inf])
    assert gamma_inc(200, 2000) == pytest.approx(float(mpmath.gammainc(200, 2000)), rel=1e-11)
    assert isinstance(gamma_inc(1, 2), float)
    assert gamma_inc([], 1).shape == (0,)
