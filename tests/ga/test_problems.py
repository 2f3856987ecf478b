import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

from sipd import ga


@pytest.mark.parametrize(
    ("name", "at_twos"),
    [
        ("sphere", 80),
        ("axis-parallel-ellipsoid", 220),
        ("rotated-ellipsoid", 1540),
        ("rosenbrock", 401),
        ("rastrigin", 80),
        ("schwefel", -40 * np.sin(2**0.5)),
        ("griewank", 1.01 - np.prod([np.cos(2 / i**0.5) for i in range(1, 11)])),
        ("different-powers", 4092),
    ],
)
def test_static_problems(name, at_twos):
    problem = ga.PROBLEMS[name]
    best = {"rosenbrock": 1, "schwefel": 420.968746}.get(name, 0)
    points = np.outer([2, best], np.ones(len(problem.bounds)))
    assert problem.function(points) == pytest.approx([at_twos, problem.minimum], abs=1e-9)


@pytest.mark.parametrize(
    ("name", "minimum"),
    [
        ("push-cart", -0.154375),
        ("discrete-linear-quadratic", 16180.3399),
        ("continuous-linear-quadratic", 28247.811),
    ],
)
def test_smooth_control_problems_have_their_minimum(name, minimum):
    problem = ga.PROBLEMS[name]
    start = np.mean(problem.bounds, axis=1)
    found = minimize(problem.function, start, bounds=problem.bounds, jac="3-point", tol=1e-14)
    assert (found.fun, problem.minimum) == pytest.approx((minimum, minimum), rel=1e-7)


def test_the_harvest_at_its_exact_plan():
    problem, shape = ga.PROBLEMS["harvest"], 1.21 ** np.arange(20)
    plan = shape * 100 * (1.1**20 - 1) / (shape @ 1.1 ** np.arange(19, -1, -1))
    assert (problem.function(plan), problem.minimum) == pytest.approx((-73.237681,) * 2, abs=1e-6)


def integrate(slopes, start, controls):
    times = np.linspace(0, 1, len(controls))
    path = solve_ivp(
        lambda t, y: slopes(*y, np.interp(t, times, controls)),
        (0, 1),
        start,
        rtol=1e-10,
        atol=1e-10,
    )
    return path.y[:, -1]


def test_continuous_problems_against_a_numerical_solution(rng):
    u = rng.uniform(-15, 15, 20)
    speed, place = integrate(lambda v, x, u: (u, v), (0, -1), u)
    cost = 12 * (abs(speed) + abs(place)) + np.trapezoid(u**2, dx=1 / 19) / 2
    assert ga.PROBLEMS["double-integrator"].function(u) == pytest.approx(cost)

    u = rng.uniform(-600, 0, 50)
    x, cost = integrate(lambda x, _, u: (x + u, u * u + 2 * x * x), (100, 0), u)
    assert ga.PROBLEMS["continuous-linear-quadratic"].function(u) == pytest.approx(
        cost + 20 * x * x
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "error"),
    [
        ("sphere", 0.1),
        ("axis-parallel-ellipsoid", 1e-3),
        ("rotated-ellipsoid", 1),
        ("rosenbrock", 1e-9),
        ("rastrigin", 0.02),
        ("schwefel", 1),
        ("griewank", 0.06),
        ("different-powers", 1e-18),
    ],
)
def test_the_defaults_stay_good(name, error):
    problem = ga.PROBLEMS[name]
    settings = {"vectorized": True, "max_evaluations": 20_000}
    found = [ga.minimize(problem.function, problem.bounds, seed=s, **settings) for s in range(15)]
    assert np.median([best.fun for best in found]) - problem.minimum < error
