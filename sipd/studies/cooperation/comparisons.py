"""Differences between two ensembles, when many such pairs are looked at together."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import ttest_ind


def compare(pairs: Sequence[tuple[Any, Any]]) -> pd.DataFrame:
    """A row for each pair of samples: the first mean less the second, by Welch's t-test.

    The 95% intervals hold for all rows at once (Bonferroni), and `adjusted_p` is Holm's.
    """
    rows = []
    for one, other in pairs:
        test = ttest_ind(one, other, equal_var=False)
        low, high = test.confidence_interval(1 - 0.05 / len(pairs))
        rows.append((np.mean(one) - np.mean(other), low, high, test.pvalue))
    table = pd.DataFrame(rows, columns=["difference", "low", "high", "p_value"])
    ascending = table["p_value"].sort_values()
    return table.assign(
        adjusted_p=(ascending * np.arange(len(pairs), 0, -1)).cummax().clip(upper=1)
    )
