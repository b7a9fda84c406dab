"""How this assessment revises the one before it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlvpa.analyses.outcome import Field, ResultTable
from xlvpa.assessment.summary import amount
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.core.units import Units, labelled
from xlvpa.report.parts import Outline
from xlvpa.spreadsheet.plot import RED, Plot, Series
from xlvpa.vpa.results import Fit
from xlvpa.workbook.headline import BIOMASS, RECRUITMENT, SSB, age_names, relative_change
from xlvpa.workbook.results.previous import ADVICE, WEIGHTS, Estimates

#: In powers of ten, for weights at age that were revised.
_LEEWAY = 0.15
_THEN, _NOW, _CHANGE = Text("Previous", "前回"), Text("Now", "今回"), Text("Change", "変化率")


class Revision:
    """Years and ages are matched by their labels."""

    def __init__(self, fit: Fit, old: Estimates, advice: Mapping[str, float]) -> None:
        """`advice` has the present figures of `project`, by key."""
        self.number_factor = _number_factor(old, fit)
        old = replace(old, N=self.number_factor * old.N)
        self.fit, self.old, self.years, self.advice = fit, old, fit.years.tolist(), advice
        self.shared = [year for year in self.years if year in old.years]
        ages = [age for age in fit.ages.tolist() if age in old.ages] or [fit.stock.first_age]
        then_F, now_F = (np.fmax.reduce(_at(x.F, list(x.ages), ages)) for x in (old, fit))
        # The weights may differ by a power of ten too, as when units have been set since.
        reweighed = np.nansum(old.N * _as_in(old, fit, fit.weight), axis=0)
        self.factor = _power_of_ten(reweighed, old.biomass)
        recruits = _at(old.N, old.ages, [fit.stock.first_age])[0]
        earlier = {BIOMASS: self.factor * old.biomass, SSB: self.factor * old.ssb}
        #: By title: the unit, then the previous and the present values over their own years.
        self.series = {
            one.label: (one.unit(fit), then, one.of(fit))
            for one, then in (earlier | {RECRUITMENT: recruits}).items()
        } | {Text.of("F"): (None, then_F, now_F)}

    def _pair(self, then: Floats, now: Floats) -> tuple[Floats, Floats]:
        return _at(then, self.old.years, self.shared), _at(now, self.years, self.shared)

    def summary(self) -> Text:
        changes = [
            Text(title.en if title.en == "F" else title.en.lower(), title.ja) + f" {last:+z.1%}"
            for title, (_, *both) in self.series.items()
            for last in relative_change(*self._pair(*both))[-1:]
            if np.isfinite(last)
        ]
        if not changes:
            return _NOTHING_SHARED
        listed, year = Text.join(changes), self.shared[-1]
        return Text(
            f"Against the previous assessment, the estimates for {year} changed thus: {listed.en}.",
            f"前回の評価と比べた {year}年の推定値の変化は、{listed.ja} です。",
        )

    def section(self, report: Outline) -> None:
        title = Text("Comparison with the previous assessment", "前回の評価との比較")
        report.begin("previous", title)
        if not self.shared:
            report.say(_NOTHING_SHARED)
            return
        plots, fields = [], []
        for title, (unit, then, now) in self.series.items():
            if np.isnan(relative_change(*self._pair(then, now))).all():
                report.note(*[title + _NOT_STORED] * bool(np.isfinite(now).any()))
                continue
            lines = [
                Series(self.old.years, then, "dashed", _THEN, RED),
                Series(self.years, now, name=_NOW),
            ]
            plots.append(Plot(title + _BOTH, terms.YEAR, labelled(title, unit), lines))
            fields += _compared(labelled(title, unit), *self._pair(then, now))
        years = Field("year", terms.YEAR, self.shared)
        title = Text("Revisions by year", "年別の修正")
        # Four quantities are too wide for the page, so then they go in pairs.
        parts = [fields] if len(plots) < 4 else [fields[:6], fields[6:]]
        by_year = [ResultTable("revisions", title, [years, *part]) for part in parts]
        report.say(self.summary(), *plots, *by_year, self._by_age())
        self._say_advice(report)
        report.say(_STORED)
        for what, factor in ((_NUMBERS, self.number_factor), (_WEIGHTS, self.factor)):
            rescaled = Text(
                f"The previous {what.en} had another unit: they are shown × {factor:g}.",
                f"前回は{what.ja}の単位が異なるため、{factor:g} 倍して比較しました。",
            )
            report.note(*[rescaled] * (factor != 1))
        report.note(*[_OTHER_AGES] * (self.old.ages != self.fit.ages.tolist()))

    def _say_advice(self, report: Outline) -> None:
        if not {"ABC", "ABC_year"} <= self.old.advice.keys() & self.advice.keys():
            return
        then = {
            key: x * (self.factor if key in WEIGHTS else 1) for key, x in self.old.advice.items()
        }
        unit, keys = self.fit.settings.units.biomass, [k for k in then if k != "ABC_year"]
        (first, was), (second, now) = (
            (int(one["ABC_year"]), amount(one["ABC"], unit)) for one in (then, self.advice)
        )
        sentence = Text(
            f"The previous ABC was {was.en} for {first}, and this one is {now.en} for {second}.",
            f"前回の ABC は {first}年の {was.ja}、今回は {second}年の {now.ja} です。",
        )
        labels = [labelled(ADVICE[key], unit if key in WEIGHTS else None) for key in keys]
        pair = [np.array([one.get(key) for key in keys], float) for one in (then, self.advice)]
        fields = [
            Field("name", terms.REFERENCE_POINT, labels),
            *(Field("value", *column) for column in zip((_THEN, _NOW), pair, strict=True)),
            Field("change", _CHANGE, relative_change(*pair)),
        ]
        title = Text("Reference points and ABC, previous and now", "管理基準値と ABC（前回と今回）")
        report.say(sentence, ResultTable("revisions", title, fields))

    def _by_age(self) -> ResultTable:
        fit, old, year = self.fit, self.old, self.shared[-1]
        fields = [Field("age", terms.AGE, age_names(fit))]
        numbers = labelled(terms.NUMBERS, fit.settings.units.numbers)
        for name, then, now in ((numbers, old.N, fit.N), (Text.of("F"), old.F, fit.F)):
            then = _at(then[:, old.years.index(year)], old.ages, fit.ages.tolist())
            fields += _compared(name, then, now[:, self.years.index(year)])
        title = Text(f"Revisions of {year} by age", f"{year}年の年齢別の修正")
        return ResultTable("revisions", title, fields)


def _number_factor(old: Estimates, fit: Fit) -> float:
    """From the units if both are stated. Otherwise a thousandfold is taken to be one of unit."""
    units = old.units.catch_unit, fit.settings.units.catch_unit
    if all(units):
        then, now = (Units(unit, "t").weight_factor for unit in units)
        return then / now
    factor = _power_of_ten(_as_in(old, fit, fit.N), old.N)
    return 1.0 if 1e-3 < factor < 1e3 else factor


def _as_in(old: Estimates, fit: Fit, table: Floats) -> Floats:
    """A table of the fit, on the ages and years of the previous assessment."""
    return _at(_at(table, fit.ages.tolist(), old.ages).T, fit.years.tolist(), old.years).T


def _power_of_ten(now: Floats, then: Floats) -> float:
    """Their typical ratio if that is near a power of ten, or else 1."""
    known = (now > 0) & (then > 0)
    power = np.median(np.log10(now[known] / then[known])) if known.any() else 0
    return 10.0 ** round(power) if abs(power - round(power)) < _LEEWAY else 1.0


def _at(values: Floats, labels: Sequence[int], wanted: Sequence[int]) -> Floats:
    """The rows that have the wanted labels; NaN for a label that is absent."""
    rows = dict(zip(labels, values, strict=True))
    return np.array([rows.get(label, np.nan * values[0]) for label in wanted])


def _compared(name: Text, then: Floats, now: Floats) -> list[Field]:
    return [
        Field(name.en, name + "\n" + _THEN, then),
        Field(name.en, name + "\n" + _NOW, now),
        Field("change", _CHANGE, relative_change(then, now)),
    ]


_NUMBERS, _WEIGHTS = Text("numbers", "資源尾数"), Text("weights", "重量")
_BOTH = Text(", previous and now", "（前回と今回）")
_NOTHING_SHARED = Text(
    "The previous assessment has no estimate for any of these years.",
    "前回の評価には、今回と比較できる年の推定値がありません。",
)
_STORED = Text(
    "The previous figures are those that were stored at the time. A revision may come from new "
    "data, corrected data or other settings.",
    "前回の値は、その時に保存されたものです。修正は、データの追加・訂正や設定の変更によって"
    "生じます。",
)
_NOT_STORED = Text(
    " is not among the previous results, so is not compared.",
    "は前回の結果にないため、比較していません。",
)
_OTHER_AGES = Text(
    "The two assessments have different ages. Biomass covers each one's own ages, F those that "
    "both have, and a plus group may not be the same fish.",
    "2つの評価では年齢の範囲が異なります。資源量はそれぞれの全年齢、F は共通の年齢のもので、"
    "プラスグループの範囲も同じとは限りません。",
)
