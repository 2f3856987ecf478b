"""The optimiser's front doors."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from sipd.compiled.kernel import Array
from sipd.errors import InputError
from sipd.ga.encoding import Encoding, Orders, encoding_for
from sipd.ga.objective import Objective, evaluator
from sipd.ga.options import Options, within
from sipd.ga.result import Optimum
from sipd.ga.search import Search
from sipd.ga.variables import MOST_VARIABLES, parse_rows
from sipd.inputs.values import blaming, parse_count, parse_flag, shown


def minimize(
    function: Callable[[Any], Any],
    bounds: Any = None,
    *,
    permutation: int | None = None,
    vectorized: bool = False,
    **settings: Any,
) -> Optimum:
    """Search for the least value of `function`.

    `bounds` has a pair (low, high) for each variable. Or `permutation=n` searches the orders of
    0 to n − 1. `function` takes a point as an array and returns a number; if `vectorized`, it
    takes points as rows and returns a number for each. No setting is needed; the usual ones are
    `seed`, `max_evaluations`, `generations`, `population`, `target`, `integer` and `bits`, and
    docs/optimiser.md lists them all.
    """
    return _search(Objective(evaluator(function, vectorized), -1.0), bounds, permutation, settings)


def maximize(
    function: Callable[[Any], Any],
    bounds: Any = None,
    *,
    permutation: int | None = None,
    vectorized: bool = False,
    **settings: Any,
) -> Optimum:
    """Search for the greatest value of `function`. The arguments are those of `minimize`."""
    return _search(Objective(evaluator(function, vectorized), 1.0), bounds, permutation, settings)


def shortest_route(points: Any, *, closed: bool = True, **settings: Any) -> Optimum:
    """Search for the shortest route through `points`, which are rows of coordinates.

    The route starts at the first point, and returns there if `closed` or else ends at the last.
    The result's `x` lists the rows as they are visited, and `fun` is the length. `settings` are
    those of `minimize`; operators, `initial` and `callback` see orders of the points in between.
    """
    places = parse_rows(points, "points")
    with blaming(f"closed={shown(closed)}"):
        end = 0 if parse_flag(closed) else len(places) - 1
    if len(places) < 3:
        raise InputError("points: a route needs at least three points, each a row of coordinates")

    def routes(orders: Array) -> Array:
        return np.pad(orders + 1, ((0, 0), (1, 1)), constant_values=(0, end))

    def lengths(orders: Array) -> Array:
        visited = routes(orders)
        return np.sqrt(sum(np.diff(axis[visited]) ** 2 for axis in places.T)).sum(axis=1)

    between = len(places) - (2 if end else 1)
    best = minimize(lengths, permutation=between, vectorized=True, **settings)
    return replace(best, x=routes(best.x[None])[0], population=routes(best.population))


def _search(
    objective: Objective, bounds: object, permutation: object, settings: dict[str, Any]
) -> Optimum:
    if (bounds is None) == (permutation is None):
        raise InputError("give either bounds, such as [(-1, 2)], or the length of a permutation")
    options = Options(settings)
    encoding: Encoding
    if permutation is None:
        encoding = encoding_for(bounds, options)
    else:
        with blaming(f"permutation={shown(permutation)}"):
            encoding = Orders(within(parse_count, 1, MOST_VARIABLES)(permutation))
    return Search(objective, encoding, options).run()
