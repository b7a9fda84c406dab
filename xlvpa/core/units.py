"""The units of a stock's numbers and weights, and the labels that follow from them."""

from dataclasses import dataclass

from xlvpa.core import terms
from xlvpa.core.options import Kind, choice
from xlvpa.core.text import Text


@dataclass(frozen=True)
class _Unit:
    #: In fish, or in grams.
    size: int
    words: Text
    other_spellings: tuple[str, ...] = ()


_CATCH_UNITS = {
    "fish": _Unit(1, Text("fish", "尾"), ("individuals", "ones", "匹", "個体", "1")),
    "thousands": _Unit(
        10**3, Text("thousand fish", "千尾"), ("thousand", "1000", "1,000", "1000尾", "千")
    ),
    "ten_thousands": _Unit(
        10**4, Text("ten thousand fish", "万尾"), ("ten_thousand", "10000", "10,000", "万")
    ),
    "millions": _Unit(
        10**6, Text("million fish", "百万尾"), ("million", "1000000", "100万尾", "百万")
    ),
}
_WEIGHT_UNITS = {
    "g": _Unit(1, Text.of("g"), ("gram", "grams", "グラム")),
    "kg": _Unit(10**3, Text.of("kg"), ("kilogram", "kilograms", "キログラム", "キロ")),
    "t": _Unit(10**6, terms.TONNE, ("tonne", "tonnes", "ton", "tons")),
}
_TONNE = _WEIGHT_UNITS["t"]


def _kind(units: dict[str, _Unit]) -> Kind:
    meanings = {
        spelling.replace(" ", "_"): name
        for name, unit in units.items()
        for spelling in (name, unit.words.en, unit.words.ja, *unit.other_spellings)
    }
    spelt = choice(*meanings).convert
    japanese = "、".join(unit.words.ja for unit in units.values())
    return Kind(
        Text(f"one of {', '.join(units)}", f"{japanese} のいずれか"),
        lambda value: meanings[spelt(f"{value:.0f}" if value in _SIZES else value)],
        tuple(units),
        {name: unit.words for name, unit in units.items()},
    )


_SIZES = [unit.size for unit in _CATCH_UNITS.values()]
CATCH_UNIT, WEIGHT_UNIT = _kind(_CATCH_UNITS), _kind(_WEIGHT_UNITS)


def unit_words(unit: str) -> Text:
    """A value of `catch_unit` or `weight_unit`, as a reader would say it."""
    return (_CATCH_UNITS | _WEIGHT_UNITS)[unit].words


def labelled(quantity: Text | str, unit: Text | None) -> Text:
    """Such as `Biomass (t)`; with no unit, the quantity alone."""
    return Text.of(quantity) + (Text(f" ({unit.en})", f"（{unit.ja}）") if unit else "")


@dataclass(frozen=True)
class Units:
    """The unit of each kind of result, for `labelled`. It is None where it is not known."""

    catch_unit: str | None = None
    weight_unit: str | None = None

    @property
    def numbers(self) -> Text | None:
        """Of N, recruitment and the catch in numbers, which all keep the unit of the catch."""
        return unit_words(self.catch_unit) if self.catch_unit else None

    @property
    def body_weight(self) -> Text | None:
        """Of one fish as it was typed. A fit's weights are that times `weight_factor`."""
        return unit_words(self.weight_unit) if self.weight_unit else None

    @property
    def biomass(self) -> Text | None:
        """Of biomass, spawning biomass, catch in weight and reference levels."""
        return _TONNE.words if self.catch_unit and self.weight_unit else None

    @property
    def per_recruit(self) -> Text | None:
        """Of a biomass divided by a number, as are YPR, SPR and a fit's weights."""
        return _per(self.biomass, self.numbers)

    @property
    def recruits_per_spawner(self) -> Text | None:
        return _per(self.numbers, self.biomass)

    @property
    def weight_factor(self) -> float:
        """What makes numbers times weight into tonnes; 1 unless both units are known."""
        if not (self.catch_unit and self.weight_unit):
            return 1.0
        grams = _CATCH_UNITS[self.catch_unit].size * _WEIGHT_UNITS[self.weight_unit].size
        return grams / _TONNE.size

    def as_json(self) -> dict[str, str | None]:
        return {
            "catch": self.catch_unit,
            "weight": self.weight_unit,
            "numbers": self.catch_unit,
            "biomass": "t" if self.biomass else None,
        }


def _per(above: Text | None, below: Text | None) -> Text | None:
    return None if above is None or below is None else above + "/" + below
