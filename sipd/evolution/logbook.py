"""A run's record: the history, and the running sums behind its summary."""

from typing import Any, NamedTuple

from sipd.compiled.kernel import Array, inline

STATISTICS = (
    *("mean_p", "mean_q", "cooperation", "mean_payoff", "diversity"),
    *("mean_cc", "mean_cd", "mean_dc", "mean_dd", "mean_first_move"),
)
MEAN_P, MEAN_Q, COOPERATION, MEAN_PAYOFF, DIVERSITY, MEAN_CC = range(6)
GENERATION, ROWS, SWITCHES, PHASE = range(4)
LOW, HIGH = 0.3, 0.7  # mean_p switches when it passes from below the one to above the other


class Logbook(NamedTuple):
    """`latest` and `sums` hold all statistics; `rows` holds those that `columns` picks."""

    every: int
    burn_in: int
    stop_at_fixation: bool
    counters: Array
    latest: Array
    sums: Array
    columns: Array
    rows: Array


@inline
def note_strategies(strategies: Array, amounts: Any, total: float, values: Array) -> None:
    """Write the means of all genes, each strategy weighing its amount."""
    cc = cd = dc = dd = opening = 0.0
    for index in range(len(strategies)):
        amount, row = amounts[index], strategies[index]
        cc += amount * row[0]
        cd += amount * row[1]
        dc += amount * row[2]
        dd += amount * row[3]
        opening += amount * row[4]
    for gene, summed in enumerate((cc, cd, dc, dd, opening)):
        values[MEAN_CC + gene] = summed / total
    values[MEAN_P] = (cc + dc) / (2 * total)
    values[MEAN_Q] = (cd + dd) / (2 * total)


@inline
def record(logbook: Logbook) -> None:
    """Enter `latest` as the next generation."""
    counters, latest = logbook.counters, logbook.latest
    counters[GENERATION] += 1
    if counters[GENERATION] >= logbook.burn_in:
        for statistic in range(len(latest)):
            logbook.sums[statistic] += latest[statistic]

    phase = int(latest[MEAN_P] > HIGH + 1e-12) - int(latest[MEAN_P] < LOW - 1e-12)
    if phase != 0:
        counters[SWITCHES] += phase == -counters[PHASE]
        counters[PHASE] = phase

    if counters[GENERATION] == counters[ROWS] * logbook.every:
        for column in range(len(logbook.columns)):
            logbook.rows[counters[ROWS], column] = latest[logbook.columns[column]]
        counters[ROWS] += 1


@inline
def has_fixed(logbook: Logbook) -> bool:
    """Whether the run is to stop because one chromosome is left."""
    return logbook.stop_at_fixation and logbook.latest[DIVERSITY] == 1
