"""The stock's units, on the labels of an outcome that comes from its VPA."""

from dataclasses import replace
from typing import TypeVar

from xlvpa.analyses.advice.reference_inputs import CATCH, RECRUITS, SPAWNERS
from xlvpa.analyses.outcome import Field, Figure, Outcome
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.core.units import Units, labelled

_Labelled = TypeVar("_Labelled", Figure, Field)
_WEIGHTS = (
    *("ABC", "ABC_lower", "ABC_upper", "quota", "MSY", "SSBmsy", "SSB0", "target", "limit", "ban"),
    *("ssb", "ssb_lower", "ssb_upper", "catch", "catch_lower", "catch_upper"),
    *("biomass", "spawners"),
)
_NUMBERS = ("recruits", "fitted", "Rmsy", "added_recruits", "released", "stocked", "wild")
_PER_RECRUIT = ("YPR", "SPR", "weight", "catch_weight")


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
