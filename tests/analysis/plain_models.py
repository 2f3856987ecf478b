"""Plain, slow versions of the models, straight from their definitions."""

import itertools

import numpy as np

import sipd


def matches(mutant, resident, **settings):
    """Payoffs by [own type][opponent's type], the mutant being type 1."""
    pair = (resident, mutant)
    return [[sipd.duel(one, other, **settings).payoffs[0] for other in pair] for one in pair]


def graph_fixation(graph, table, rule, intensity=1, baseline=None, self_play=False, summed=False):
    """From the chain of all 2^N states. Fitness is exponential unless there is a baseline."""
    players = len(graph)
    around = [list(graph[player]) for player in range(players)]
    states = list(itertools.product((0, 1), repeat=players))
    number = {state: index for index, state in enumerate(states)}
    rates = np.zeros((len(states), len(states)))
    for state in states:
        earned = [
            [table[state[i]][state[j]] for j in around[i] + [i] * self_play] for i in range(players)
        ]
        payoffs = intensity * np.array([sum(e) if summed else np.mean(e) for e in earned])
        fitness = np.exp(payoffs) if baseline is None else baseline + payoffs
        for place in range(players):
            for parent in around[place]:
                if rule == "fermi":
                    chance = 1 / len(around[place]) / (1 + np.exp(payoffs[place] - payoffs[parent]))
                elif rule == "moran":
                    chance = (fitness[parent] if fitness.any() else 1) / len(around[parent])
                else:
                    total = fitness[around[place]].sum()
                    chance = fitness[parent] / total if total else 1 / len(around[place])
                after = (*state[:place], state[parent], *state[place + 1 :])
                rates[number[state], number[after]] += chance
    generator = rates - np.diag(rates.sum(axis=1))
    fixes = np.linalg.solve(generator[1:-1, 1:-1], -generator[1:-1, -1])
    return np.mean([fixes[2**player - 1] for player in range(players)])
