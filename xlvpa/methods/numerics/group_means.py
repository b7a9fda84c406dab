"""The mean of a measurement in each group of fish."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats


@dataclass(frozen=True)
class Mean:
    fish: int
    mean: float
    #: NaN for a single fish.
    sd: float

    @property
    def se(self) -> float:
        return float(self.sd / np.sqrt(self.fish))


def group_means(values: Floats, groups: Iterable[Hashable]) -> dict[Any, Mean]:
    """By group in sorted order. NaN values are passed over."""
    gathered: dict[Any, list[float]] = {}
    for value, group in zip(values.tolist(), groups, strict=True):
        if not np.isnan(value):
            gathered.setdefault(group, []).append(value)
    return {
        group: Mean(
            len(own), float(np.mean(own)), float(np.std(own, ddof=1)) if own[1:] else np.nan
        )
        for group, own in sorted(gathered.items())
    }
