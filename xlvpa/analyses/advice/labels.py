"""The label of each quantity of the advice by its key, and its unit if it is from a VPA."""

from dataclasses import replace
from typing import Any, TypeVar

from xlvpa.analyses.outcome import Field, Figure, Outcome
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.core.units import Units, labelled

SPAWNERS = Text("Spawners", "親魚量")
RECRUITS = Text("Recruits", "加入量")
CATCH = terms.CATCH_IN_WEIGHT
RECRUIT_YEAR = Text("Year of recruitment", "加入年")
PERCENT = "0.0%"
#: Any other key is its own label, as F and ABC are.
LABELS: dict[str, Text | str] = {
    "year": terms.YEAR,
    "age": terms.AGE,
    "biomass": terms.BIOMASS,
    "ssb": terms.SSB,
    "catch": CATCH,
    "spawners": SPAWNERS,
    "recruits": RECRUITS,
    "exploitation": terms.EXPLOITATION_RATE,
    "ssb_ratio": Text("Spawning biomass / target", "親魚量 / 目標"),
    "F_ratio": "F / Fmsy",
    "percent_SPR": "%SPR",
    "target": terms.TARGET,
    "limit": terms.LIMIT,
    "ban": terms.BAN,
    "above_target": terms.ABOVE_TARGET,
    "above_limit": terms.ABOVE_LIMIT,
}
_FORMATS = {"above_target": PERCENT, "above_limit": PERCENT}
_Labelled = TypeVar("_Labelled", Figure, Field)
_WEIGHTS = (
    *("ABC", "ABC_lower", "ABC_upper", "quota", "MSY", "SSBmsy", "SSB0", "target", "limit", "ban"),
    *("ssb", "ssb_lower", "ssb_upper", "catch", "catch_lower", "catch_upper"),
    *("biomass", "spawners"),
)
_NUMBERS = ("recruits", "fitted", "Rmsy", "added_recruits", "released", "stocked", "wild")
_PER_RECRUIT = ("YPR", "SPR", "weight", "catch_weight")


def columns(**by_key: Any) -> list[Field]:
    return [Field(key, LABELS.get(key, key), x, _FORMATS.get(key)) for key, x in by_key.items()]


def figures_of(**by_key: Any) -> list[Figure]:
    return [Figure(key, LABELS.get(key, key), x, _FORMATS.get(key)) for key, x in by_key.items()]


def in_units(outcome: Outcome, units: Units) -> Outcome:
    by_key = dict.fromkeys(_WEIGHTS, units.biomass) | dict.fromkeys(_NUMBERS, units.numbers)
    by_title: dict[Text | str, Text | None] = {RECRUITS: units.numbers, "YPR": units.per_recruit}
    by_title |= dict.fromkeys((terms.SSB, CATCH, SPAWNERS), units.biomass)

    def part(one: _Labelled) -> _Labelled:
        unit = units.per_recruit if one.key.startswith(_PER_RECRUIT) else by_key.get(one.key)
        return replace(one, label=labelled(one.label, unit))

    def title(words: Text | str) -> Text:
        return labelled(words, by_title.get(words))

    return replace(
        outcome,
        figures=list(map(part, outcome.figures)),
        tables=[replace(one, fields=list(map(part, one.fields))) for one in outcome.tables],
        plots=[
            replace(p, x_title=title(p.x_title), y_title=title(p.y_title)) for p in outcome.plots
        ],
    )
