"""What an XSA tells beyond N and F: its calibration, and what each cohort's size rests on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.vpa.xsa.passes import Pass, Xsa

SHRINKAGE = (Text("F shrinkage", "F の縮小推定"), Text("P shrinkage", "尾数の縮小推定"))
COMBINED = Text("Combined", "総合")


class Survivors(NamedTuple):
    """What one source says of a cohort at the end of the last year."""

    #: The cohort's age in that year.
    age: int
    #: A fleet, a kind of shrinkage, or all of them combined.
    source: Text
    survivors: float
    share: float
    estimates: int
    #: The last year's F that these survivors imply.
    F: float
    #: Of the log, from the errors of the estimates and from their scatter.
    internal_se: float
    external_se: float


@dataclass(frozen=True, eq=False, kw_only=True)
class XsaDetails:
    """The diagnostics of an XSA. Arrays are by index, and NaN for one that took no part."""

    passes: int
    #: The weight of each year with a catch.
    taper: Floats
    #: The positions of each fleet's indices.
    fleets: Mapping[Text, list[int]]
    #: NaN at the ages of the power model.
    log_q: Floats
    #: The standard error of one value's estimate of ln N; under the power model, in the mean.
    se: Floats
    #: Of the power model, ln N = intercept + slope * ln(index); NaN at other ages.
    intercept: Floats
    slope: Floats
    #: The index's estimate of ln N, less ln N, by index and year with a catch.
    residuals: Floats
    survivors: tuple[Survivors, ...]


def fleet_title(name: str) -> Text:
    return Text(f"Survey {name}", f"調査 {name}") if name.isdigit() else Text.of(name)


def survivors_by_source(xsa: Xsa, last: Pass, log_S: Floats) -> Iterator[Survivors]:
    """For each cohort of the last year from the youngest, its sources and then their mean."""
    values = np.hstack([*last.of_values, last.escaped]).T
    fleets = {fleet_title(name): np.isin(xsa.index, x) for name, x in xsa.fleets.rows.items()}
    for age in range(xsa.ages):
        cohort = len(log_S) - 1 - age
        sources = {name: values[:, own & (xsa.cohort == cohort)] for name, own in fleets.items()}
        for kind, name in enumerate(SHRINKAGE):
            residual, weight = (part[kind, cohort] for part in last.of_shrinkage)
            sources[name] = np.array([residual, weight, [1.0]])[:, weight > 0]
        sources[COMBINED] = every = np.hstack(list(sources.values()))
        catch, M = xsa.observed.catch[age, -1], xsa.M[age, -1]
        for name, (residuals, weights, escaped) in sources.items():
            if not (count := len(weights)):
                continue
            mean = np.average(residuals, weights=weights)
            scatter = np.average((residuals - mean) ** 2, weights=weights)
            S = np.exp(log_S[cohort] + mean)
            yield Survivors(
                age=xsa.stock.first_age + age,
                source=name,
                survivors=S.item(),
                share=weights.sum() / every[1].sum(),
                estimates=count,
                F=xsa.equation.from_survivors(catch, S, M).F.item(),
                internal_se=np.sqrt(weights @ escaped) / weights.sum(),
                external_se=np.sqrt(scatter / (count - 1)) if count > 1 else np.nan,
            )
