"""The thirteen test problems of the Genetic Algorithm Toolbox for MATLAB. All are minimised."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


@dataclass(frozen=True)
class Problem:
    """A function of one point or of rows of points, its bounds, and its least value there."""

    function: Callable[[Array], Array]
    bounds: tuple[tuple[float, float], ...]
    minimum: float


def _counting(x: Array) -> Array:
    return np.arange(1, x.shape[-1] + 1)


def _sphere(x: Array) -> Array:
    return (x * x).sum(-1)


def _axis_parallel_ellipsoid(x: Array) -> Array:
    return (_counting(x) * x * x).sum(-1)


def _rotated_ellipsoid(x: Array) -> Array:
    return _sphere(x.cumsum(-1))


def _rosenbrock(x: Array) -> Array:
    return 100 * _sphere(x[..., 1:] - x[..., :-1] ** 2) + _sphere(1 - x[..., :-1])


def _rastrigin(x: Array) -> Array:
    return (10 + x * x - 10 * np.cos(2 * np.pi * x)).sum(-1)


def _schwefel(x: Array) -> Array:
    return -(x * np.sin(np.sqrt(abs(x)))).sum(-1)


def _griewank(x: Array) -> Array:
    return 1 + _sphere(x) / 4000 - np.cos(x / np.sqrt(_counting(x))).prod(-1)


def _different_powers(x: Array) -> Array:
    return (abs(x) ** (_counting(x) + 1)).sum(-1)


def _harvest(u: Array) -> Array:
    """A stock of 100 grows by a tenth a step, and must be 100 again after the last harvest."""
    steps = u.shape[-1]
    left = 100 * 1.1**steps - (u * 1.1 ** (steps - _counting(u))).sum(-1)
    return -np.sqrt(u).sum(-1) + 0.4 / steps**0.6 * abs(left - 100)


def _push_cart(u: Array) -> Array:
    steps = u.shape[-1]
    distance = (u * (steps - _counting(u))).sum(-1) / steps**2
    return -distance + _sphere(u) / (2 * steps)


def _discrete_linear_quadratic(u: Array) -> Array:
    return 100**2 + _sphere(100 + u.cumsum(-1)) + _sphere(u)


def _double_integrator(u: Array) -> Array:
    """Bring a mass from rest at −1 to rest at 0 in unit time; u is linear between its points."""
    step = 1 / (u.shape[-1] - 1)
    before, after = u[..., :-1], u[..., 1:]
    speeds = (step * (before + after) / 2).cumsum(-1)
    place = -1 + step * speeds[..., :-1].sum(-1) + step**2 * (before / 3 + after / 6).sum(-1)
    effort = step * (_sphere(before) + _sphere(after)) / 2
    return 12 * (abs(speeds[..., -1]) + abs(place)) + effort / 2


def _continuous_linear_quadratic(u: Array) -> Array:
    terms = _squared_terms(u.shape[-1])
    return _sphere(100 * terms[0] + np.einsum("...i,ij", u, terms[1:]))


@cache
def _squared_terms(points: int) -> Array:
    """The cost 20 x(1)² + ∫ u² + 2x² is a sum of squares, each linear in (x(0), u): a column.

    x′ = x + u is solved exactly for a control that is linear between its points, and each step
    is integrated by Gauss's three-point rule.
    """
    step = 1 / (points - 1)
    nodes, weights = np.polynomial.legendre.leggauss(3)
    state, *controls = np.eye(points + 1)
    terms = []
    for control, following in pairwise(controls):
        slope = (following - control) / step
        times = np.append((nodes + 1) * step / 2, step)[:, None]
        u = control + slope * times
        x = (state + control + slope) * np.exp(times) - u - slope
        scale = np.sqrt(weights * step / 2)[:, None]
        terms += [*(scale * u[:-1]), *(2**0.5 * scale * x[:-1])]
        state = x[-1]
    # A triangular factor has the same sum of squares in a sixth of the terms.
    return np.linalg.qr(np.array([*terms, 20**0.5 * state]), mode="r").T


def _cube(variables: int, low: float, high: float) -> tuple[tuple[float, float], ...]:
    return ((low, high),) * variables


PROBLEMS = {
    "sphere": Problem(_sphere, _cube(20, -512, 512), 0.0),
    "axis-parallel-ellipsoid": Problem(_axis_parallel_ellipsoid, _cube(10, -512, 512), 0.0),
    "rotated-ellipsoid": Problem(_rotated_ellipsoid, _cube(10, -65, 65), 0.0),
    "rosenbrock": Problem(_rosenbrock, _cube(2, -2, 2), 0.0),
    "rastrigin": Problem(_rastrigin, _cube(20, -5.12, 5.12), 0.0),
    "schwefel": Problem(_schwefel, _cube(20, -500, 500), -8379.657745448676),
    "griewank": Problem(_griewank, _cube(10, -600, 600), 0.0),
    "different-powers": Problem(_different_powers, _cube(10, -1, 1), 0.0),
    "harvest": Problem(_harvest, _cube(20, 0, 200), -((1.1**20 - 1) * (1000 / 1.1**19) ** 0.5)),
    "push-cart": Problem(_push_cart, _cube(20, 0, 5), -0.154375),
    "discrete-linear-quadratic": Problem(
        _discrete_linear_quadratic,
        ((-100, 20), (-70, 20), (-50, 20), *_cube(42, -30, 20)),
        5000 * (1 + 5**0.5),
    ),
    "double-integrator": Problem(_double_integrator, _cube(20, -15, 15), 6.0320746),
    "continuous-linear-quadratic": Problem(
        _continuous_linear_quadratic, _cube(50, -600, 0), 28247.811035
    ),
}
