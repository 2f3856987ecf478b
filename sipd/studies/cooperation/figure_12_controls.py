"""What drives Figure 12: crossover and mutation one at a time, and the length of a match."""

import math
from itertools import product

import pandas as pd
from matplotlib.figure import Figure

from sipd.plots.history import label_of
from sipd.plots.style import BLUE, ORANGE, PALETTE, new_figure
from sipd.runs import run
from sipd.studies.cooperation import figure_12
from sipd.studies.cooperation.ensembles import mean_interval, summaries
from sipd.studies.study import Check, Findings, Study

RUNS = 500
GENERATIONS_A = 5000
ROUNDS = (100, 200, 300, 400, 500, 700, 1000, 2000, 10_000, math.inf)
CURVES = (300, 500, 1000, math.inf)
MEASURES = ("switches", "mean_p", "cooperation")
ARMS = {
    (crossover, mutation): figure_12.SEXUAL.replace(
        reproduction="sexual" if crossover else "clonal", mutation_rate=0.001 if mutation else 0
    )
    for crossover, mutation in product((True, False), repeat=2)
}


def _run(seed: int) -> Findings:
    runs = {arm: summaries(settings, RUNS, seed, "controls", arm) for arm, settings in ARMS.items()}
    arms = pd.DataFrame(
        {"crossover": crossover, "mutation": mutation, "runs": RUNS}
        | {"cycling": (table["switches"] >= 2).mean()}
        | {
            measure + part: value
            for measure in MEASURES
            for part, value in zip(
                ("", "_low", "_high"), mean_interval(table[measure]), strict=True
            )
        }
        for (crossover, mutation), table in runs.items()
    )
    panel_a = figure_12.ASEXUAL.replace(generations=GENERATIONS_A, seed=seed)
    histories = {rounds: run(panel_a, rounds=rounds).history for rounds in ROUNDS}
    takeovers = {rounds: figure_12.takeover(history) for rounds, history in histories.items()}
    lengths = pd.DataFrame({"rounds": ROUNDS, "takeover": pd.array(list(takeovers.values()))})
    lengths["final_mean_p"] = [history["mean_p"].iloc[-1] for history in histories.values()]
    checks = _checks(arms, takeovers)
    return Findings(
        checks,
        _conclusion(runs, takeovers, checks[0].passed and checks[1].passed),
        {"controls": _figure(arms, histories, takeovers)},
        {"crossover-and-mutation": arms, "match-length": lengths},
        {f"crossover={c}, mutation={m}": one.as_dict() for (c, m), one in ARMS.items()}
        | {"match-length": panel_a.as_dict()},
    )


def _checks(arms: pd.DataFrame, takeovers: dict[float, int | None]) -> list[Check]:
    cycling = arms.set_index(["crossover", "mutation"])["cycling"]
    unmutated = float(max(cycling[True, False], cycling[False, False]))
    short = [rounds for rounds in ROUNDS if rounds <= 300 and takeovers[rounds] is not None]
    long = [takeovers[rounds] or math.inf for rounds in ROUNDS if rounds >= 500]
    return [
        Check(
            "The cycles need mutation",
            "without it, two or more switches in under 0.05 of the runs, with crossover or not",
            unmutated,
            unmutated < 0.05,
        ),
        Check(
            "The cycles do not need crossover",
            "with mutation alone, two or more switches in at least 0.8 of the runs",
            float(cycling[False, True]),
            cycling[False, True] >= 0.8,
        ),
        Check(
            "In panel (a), cooperators do not win short matches",
            f"no takeover by generation {GENERATIONS_A:,} at 100, 200 or 300 rounds",
            f"takeovers at {short}" if short else "none",
            not short,
        ),
        Check(
            "In panel (a), they win near generation 1,000 at any length from 500 rounds",
            "every takeover between generations 750 and 1,250",
            f"{min(long)} to {max(long)}",
            750 <= min(long) <= max(long) <= 1250,
        ),
    ]


def _conclusion(
    runs: dict[tuple[bool, bool], pd.DataFrame],
    takeovers: dict[float, int | None],
    by_mutation: bool,
) -> str:
    def effect(measure: str, one: tuple[bool, bool], other: tuple[bool, bool]) -> str:
        # The runs are independent, so any pairing of them gives a valid interval.
        mean, low, high = mean_interval(runs[one][measure] - runs[other][measure])
        return f"{mean:+.3g} (95% interval {low:+.3g} to {high:+.3g})"

    both, mutation_only, crossover_only = (True, True), (False, True), (True, False)
    verdict = (
        "So at these settings it is mutation in a small population, not sex, that makes panel "
        "(b) cycle."
        if by_mutation
        else "Mutation alone does not explain the cycles of panel (b)."
    )
    failing = max((rounds for rounds in ROUNDS if takeovers[rounds] is None), default=0)
    return (
        f"Adding mutation to crossover changes the number of switches by "
        f"{effect('switches', both, crossover_only)}. Adding crossover to mutation changes it by "
        f"{effect('switches', both, mutation_only)}, and the time mean of p by "
        f"{effect('mean_p', both, mutation_only)}. {verdict} "
        "Panel (a) rests on our choice of match "
        f"length: with {failing:,} rounds or fewer, defectors still rule at generation "
        f"{GENERATIONS_A:,}. The payoffs and the opening move are assumptions too, and are not "
        "varied here."
    )


def _figure(
    arms: pd.DataFrame, histories: dict[float, pd.DataFrame], takeovers: dict[float, int | None]
) -> Figure:
    figure, (switches, means, curves, lengths) = new_figure(2, 2, size=(8.0, 6.2))
    for ax, measure in ((switches, "switches"), (means, "mean_p")):
        for crossover, shift, colour, marker in (
            (False, -0.08, ORANGE, "s"),
            (True, 0.08, BLUE, "o"),
        ):
            part = arms[arms["crossover"] == crossover]
            margin, label = (
                part[f"{measure}_high"] - part[measure],
                "crossover" if crossover else "no crossover",
            )
            ax.errorbar(
                part["mutation"] + shift,
                part[measure],
                margin,
                fmt=marker,
                ms=4,
                capsize=4,
                color=colour,
                label=label,
            )
        ax.set(xticks=[0, 1], xticklabels=["no mutation", "mutation"], xlim=(-0.5, 1.5))
    switches.set_ylabel("switches in 2,000 generations")
    switches.legend(frameon=False, title=f"mean of {RUNS} runs,\n95% interval", alignment="left")
    means.set(ylabel="time mean of p", ylim=(0, 0.5))

    for rounds, colour, line in zip(CURVES, PALETTE, (":", "--", "-", "-."), strict=False):
        history = histories[rounds].iloc[:2001]
        label = "endless" if rounds == math.inf else f"{rounds:,} rounds"
        curves.plot(history["generation"], history["mean_p"], line, color=colour, label=label)
    curves.set(xlabel="generation", ylabel=label_of("mean_p"), ylim=(0, 1.03), xlim=(0, 2000))
    curves.legend(frameon=False, loc="center right", fontsize="small")

    places = range(len(ROUNDS))
    lengths.bar(places, [takeovers[rounds] or 0 for rounds in ROUNDS], color=BLUE)
    for place in (place for place in places if takeovers[ROUNDS[place]] is None):
        lengths.text(place, 30, f"not by {GENERATIONS_A:,}", rotation=90, ha="center", va="bottom")
    names = ["∞" if rounds == math.inf else f"{rounds:,}" for rounds in ROUNDS]
    lengths.set_xticks(places, names, rotation=60)
    lengths.set(xlabel="rounds in a match", ylabel="generation of mean p > 0.9")

    titles = ("(a) 40 players: cycles", "(b) 40 players: cooperation")
    titles += ("(c) Replicator: course", "(d) Replicator: takeover")  # type: ignore[assignment]
    for ax, title in zip((switches, means, curves, lengths), titles, strict=True):
        ax.set_title(title, loc="left", fontsize="medium")
    return figure


STUDY = Study(
    figure_12.SOURCE + " The controls are ours.", figure_12.PUBLISHED, figure_12.ASSUMED, _run
)
