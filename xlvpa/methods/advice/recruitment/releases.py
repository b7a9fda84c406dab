"""Released fish, and the part of each year's recruits that they make up."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.options import number, whole
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import one_of, some

RECENT_YEARS = 5


@dataclass(frozen=True)
class Releases:
    """The record of a stocked species, for `pairs_of` and `make_pairs`.

    Attributes:
        share: By year, the share of that year's recruits that had been released, from 0 to
            below 1. It is corrected for any fish released without a mark.
        released: By year, the fish released at age 0, in the unit of the recruits. Optional.
    Example:
        >>> releases = toolbox.Releases(share={1: 0.5, 2: 0.1}, released={1: 100, 2: 80})
        >>> toolbox.make_pairs([5, 9], [20, 40], releases=releases).recruits.tolist()
        [10.0, 36.0]
    """

    share: Mapping[int, float]
    released: Mapping[int, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for key, kind in (("share", number(0, 0.9999)), ("released", number(0))):
            checked = {
                one_of(whole(), "year", year): one_of(kind, key, value)
                for year, value in dict(getattr(self, key)).items()
            }
            object.__setattr__(self, key, checked)


@dataclass(frozen=True, eq=False)
class Stocking:
    """Releases set against the recruits. Each array is by year of recruitment."""

    years: Integers
    #: The fish of that year class that were released; NaN if not given.
    released: Floats
    #: Wild and released together.
    recruits: Floats
    #: The recruits that had been released.
    stocked: Floats
    warnings: tuple[Text, ...]

    @property
    def share(self) -> Floats:
        return self.stocked / np.where(self.recruits > 0, self.recruits, np.nan)

    @property
    def survival(self) -> Floats:
        """From release to recruitment."""
        return self.stocked / np.where(self.released > 0, self.released, np.nan)

    @property
    def recent_stocked(self) -> float:
        return _recent_mean(self.stocked)

    @property
    def recent_survival(self) -> float:
        return _recent_mean(self.survival)


def stocking_of(releases: Releases, years: Integers, recruits: Floats, lag: int) -> Stocking:
    """A year with a release but no share takes the mean survival of the years that have both."""
    share = np.array([releases.share.get(year, np.nan) for year in years.tolist()])
    released = np.array([releases.released.get(year - lag, np.nan) for year in years.tolist()])
    if np.isnan(share).all():
        raise InputError.saying(
            f"The releases give no share for any year from {years.min()} to {years.max()}. "
            "Check their years, and that the recruits have years too.",
            f"放流の表に {years.min()}〜{years.max()}年の混入率がありません。放流の表と"
            "加入量の年を確認してください。",
        )
    seen = Stocking(years, released, recruits, share * recruits, ())
    known = seen.survival[np.isfinite(seen.survival)]
    filled = np.isnan(share) & (released > 0) & bool(known.size)
    stocked = np.where(filled, released * known.sum() / max(known.size, 1), seen.stocked)
    began = np.logical_or.accumulate((share > 0) | (released > 0))
    unknown = np.isnan(share) & ~filled & began & (released != 0)
    stocked = np.where(np.isnan(stocked) & ~np.isnan(recruits), 0.0, stocked)
    if (too_many := filled & (stocked >= recruits)).any():
        raise InputError(_listing(_NO_WILD_LEFT, years[too_many]))
    doubts = ((filled, _FILLED), (unknown, _TAKEN_AS_WILD), (seen.survival > 1, _TOO_MANY_SURVIVE))
    warnings = [_listing(words, years[which]) for which, words in doubts if which.any()]
    return Stocking(years, released, recruits, stocked, tuple(warnings))


def _recent_mean(values: Floats) -> float:
    recent = values[np.isfinite(values)][-RECENT_YEARS:]
    return float(recent.mean()) if recent.size else np.nan


def _listing(words: Text, years: Integers) -> Text:
    return Text(words.en.format(some(years)), words.ja.format(some(years)))


_FILLED = Text(
    "The share of released fish is missing for {}, and was worked out from the number released "
    "and the mean survival to recruitment.",
    "{} 年の混入率がないため、放流尾数と平均の添加効率から求めました。",
)
_TAKEN_AS_WILD = Text(
    "The share of released fish is missing for {}, so all those recruits were taken as wild. If "
    "they were, give a share of 0.",
    "{} 年の混入率がないため、すべて天然魚としました。放流魚がいない年は混入率に 0 を"
    "入力してください。",
)
_TOO_MANY_SURVIVE = Text(
    "In {} more released fish recruited than were released. Give the number released in the unit "
    "of the catch at age, and the share as a fraction.",
    "{} 年は、加入した放流魚が放流尾数を上回ります。放流尾数は漁獲尾数と同じ単位で、混入率は"
    "割合（0〜1）で入力してください。",
)
_NO_WILD_LEFT = Text(
    "At the mean survival, the fish released would be all the recruits of {}. Give the share of "
    "released fish for those years.",
    "平均の添加効率では、{} 年の加入量がすべて放流魚になります。その年の混入率を入力してください。",
)
