"""How this assessment revises the one before it."""

from collections.abc import Sequence

import numpy as np

from xlvpa.analyses.declaration import Field, ResultTable
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.core.units import labelled
from xlvpa.report.parts import Outline
from xlvpa.spreadsheet.plot import RED, Plot, Series
from xlvpa.vpa.results import Fit
from xlvpa.workbook.headline import BIOMASS, RECRUITMENT, SSB, age_names, relative_change
from xlvpa.workbook.results.previous import Estimates

#: In powers of ten, for weights at age that were revised.
_LEEWAY = 0.15
_THEN, _NOW, _CHANGE = Text("Previous", "前回"), Text("Now", "今回"), Text("Change", "変化率")


class Revision:
    """Years and ages are matched by their labels."""

    def __init__(self, fit: Fit, old: Estimates) -> None:
        self.fit, self.old, self.years = fit, old, fit.years.tolist()
        self.shared = [year for year in self.years if year in old.years]
        ages = [age for age in fit.ages.tolist() if age in old.ages] or [fit.stock.first_age]
        then_F, now_F = (np.fmax.reduce(_at(x.F, list(x.ages), ages)) for x in (old, fit))
        self.factor = self._weight_factor()
        recruits = _at(old.N, old.ages, [fit.stock.first_age])[0]
        earlier = {BIOMASS: self.factor * old.biomass, SSB: self.factor * old.ssb}
        #: By title: the unit, then the previous and the present values over their own years.
        self.series = {
            one.label: (one.unit(fit), then, one.of(fit))
            for one, then in (earlier | {RECRUITMENT: recruits}).items()
        } | {Text.of("F"): (None, then_F, now_F)}

    def _pair(self, then: Floats, now: Floats) -> tuple[Floats, Floats]:
        return _at(then, self.old.years, self.shared), _at(now, self.years, self.shared)

    def _weight_factor(self) -> float:
        """The power of ten between the two weights at age, as when units have been set since."""
        old, fit = self.old, self.fit
        weight = _at(_at(fit.weight, fit.ages.tolist(), old.ages).T, self.years, old.years).T
        reweighed = np.nansum(old.N * weight, axis=0)
        known = (reweighed > 0) & (old.biomass > 0)
        power = np.median(np.log10(reweighed[known] / old.biomass[known])) if known.any() else 0
        return 10.0 ** round(power) if abs(power - round(power)) < _LEEWAY else 1.0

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
        plots, fields = [], [Field("year", terms.YEAR, self.shared)]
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
        by_year = ResultTable("revisions", Text("Revisions by year", "年別の修正"), fields)
        report.say(self.summary(), *plots, by_year, self._by_age())
        report.say(_STORED)
        if self.factor != 1:
            report.note(
                Text(
                    f"The previous weights had another unit: they are shown × {self.factor:g}.",
                    f"前回は重量の単位が異なるため、{self.factor:g} 倍して比較しました。",
                )
            )
        report.note(*[_OTHER_AGES] * (self.old.ages != self.fit.ages.tolist()))

    def _by_age(self) -> ResultTable:
        fit, old, year = self.fit, self.old, self.shared[-1]
        fields = [Field("age", terms.AGE, age_names(fit))]
        numbers = labelled(terms.NUMBERS, fit.settings.units.numbers)
        for name, then, now in ((numbers, old.N, fit.N), (Text.of("F"), old.F, fit.F)):
            then = _at(then[:, old.years.index(year)], old.ages, fit.ages.tolist())
            fields += _compared(name, then, now[:, self.years.index(year)])
        title = Text(f"Revisions of {year} by age", f"{year}年の年齢別の修正")
        return ResultTable("revisions", title, fields)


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
