"""Words and formats that the result sheets and the command line share."""

from dataclasses import dataclass

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.settings import Settings
from xlvpa.core.stock import index_title
from xlvpa.core.text import Text
from xlvpa.core.units import labelled
from xlvpa.spreadsheet.page import LABEL, NOTE, WARNING, Style, style_for
from xlvpa.vpa.results import Assessment, Bootstrap, Fit

F_STYLE = LOG_STYLE = Style("plain", "0.000")
PERCENT = Style("plain", "0.0%")
RECORD_SHEET, AUDIT_SHEET = "VPA_record", "VPA_audit"
OVERVIEW_SHEET, SNAPSHOT_SHEET = "VPA_overview", "VPA_inputs"
XSA_SHEET = "VPA_XSA"
NO_WARNINGS = Text("Converged, with no warnings.", "収束しました。警告はありません。")


@dataclass(frozen=True)
class Quantity:
    """A total by year, under the same name in a fit and in a bootstrap."""

    name: str
    label: Text

    def of(self, result: Fit | Bootstrap) -> Floats:
        return getattr(result, self.name)

    def unit(self, fit: Fit) -> Text | None:
        units = fit.settings.units
        by_name = {"biomass": units.biomass, "ssb": units.biomass, "mean_F": None}
        return by_name.get(self.name, units.numbers)

    def heading(self, fit: Fit) -> Text:
        label, ages = self.label, fit.settings.mean_f_ages
        if self.name == "mean_F" and ages:
            label += Text(f" (ages {ages[0]}-{ages[1]})", f"（{ages[0]}〜{ages[1]}歳）")
        if self.name == "ssb" and fit.settings.spawns_later:
            label = Text(f"{label.en} at spawning", f"産卵期の{label.ja}")
        return labelled(label, self.unit(fit))

    @property
    def rho_key(self) -> str:
        """Its name in a retrospective."""
        return self.name.removeprefix("total_").removeprefix("mean_")

    def style(self, fit: Fit) -> Style:
        return F_STYLE if self.name == "mean_F" else style_for(self.of(fit))


BIOMASS = Quantity("biomass", terms.BIOMASS)
SSB = Quantity("ssb", terms.SSB)
TOTAL_N = Quantity("total_N", Text("Total numbers", "資源尾数"))
RECRUITMENT = Quantity("recruitment", Text("Recruitment", "加入尾数"))
MEAN_F = Quantity("mean_F", Text("Mean F", "平均 F"))


def quantities(fit: Fit) -> list[Quantity]:
    """Those that the stock has the data for."""
    every = (BIOMASS, SSB, TOTAL_N, RECRUITMENT, MEAN_F)
    return [quantity for quantity in every if not np.isnan(quantity.of(fit)).all()]


def charted_quantities(fit: Fit) -> list[Quantity]:
    """Total numbers make way when there is enough else to fill two rows of charts."""
    shown = quantities(fit)
    return [quantity for quantity in shown if quantity is not TOTAL_N or len(shown) <= 4]


def relative_change(old: Floats, new: Floats) -> Floats:
    return (new - old) / np.where(old == 0, np.nan, old)


def index_titles(fit: Fit) -> list[Text]:
    titles = (index_title(index, n) for n, index in enumerate(fit.stock.indices, start=1))
    return [Text("I" + title.en[1:], title.ja) for title in titles]


def terminal_f(fit: Fit) -> Text:
    values = ", ".join(f"{f:.3f}" if f >= 0.01 else f"{f:.3g}" for f in fit.terminal_F)
    return Text(f"terminal F = {values}", f"最近年の terminal F = {values}")


def extent(fit: Fit) -> Text:
    plus = "" if fit.settings.plus_group == "none" else "+"
    years, ages = fit.years, fit.ages[~np.isnan(fit.N[:, -1])]
    kind = Text("Tuned VPA", "チューニング VPA") if fit.tuned else terms.VPA
    kind = Text.of("XSA") if fit.xsa else kind
    return Text(
        f"{kind.en} of {years[0]}-{years[-1]}, ages {ages[0]}-{ages[-1]}{plus}",
        f"{kind.ja}（{years[0]}〜{years[-1]}年、{ages[0]}〜{ages[-1]}{plus}歳）",
    )


def headline(assessment: Assessment) -> Text:
    fit = assessment.fit
    name = f"{fit.settings.name} - " if fit.settings.name else ""
    return name + extent(fit) + ": " + (_last_mean_f(fit) if fit.xsa else terminal_f(fit))


def _last_mean_f(fit: Fit) -> Text:
    year, value = fit.years[-1], f" = {fit.mean_F[-1]:.3f}"
    label = MEAN_F.heading(fit)
    return Text(f"m{label.en[1:]} in {year}", f"{year}年の{label.ja}") + value


def titled(title: Text, settings: Settings) -> Text:
    """A sheet's title, with the stock's name if it has one."""
    return title + f" - {settings.name}" if settings.name else title


def units_note(fit: Fit) -> Text | None:
    """A line for a sheet whose headers have no room for units."""
    numbers, biomass = fit.settings.units.numbers, fit.settings.units.biomass
    if numbers is None:
        return None
    note = Text(f"Numbers are in {numbers.en}.", f"尾数の単位は{numbers.ja}です。")
    return note + (Text(" Biomass is in tonnes.", "資源量の単位はトンです。") if biomass else "")


def warning_count(count: int) -> tuple[Text, Style]:
    if not count:
        return NO_WARNINGS, NOTE
    words = Text(
        f"Warnings: {count}. Read them in the sheet '{RECORD_SHEET}'.",
        f"警告が {count} 件あります。シート '{RECORD_SHEET}' で確認してください。",
    )
    return words, WARNING


def oldest_age_style(settings: Settings) -> Style:
    """The age stays a number, as the macro has it, and a plus group shows as 5+."""
    return LABEL if settings.plus_group == "none" else Style("label", '0"+"')


def limit_labels(level: float) -> tuple[Text, Text]:
    percent = f"{100 * level:g}%"
    return (
        Text(f"{percent} lower", f"{percent} 下限"),
        Text(f"{percent} upper", f"{percent} 上限"),
    )


def age_names(fit: Fit) -> list[Text]:
    names = [Text(f"Age {age}", f"{age}歳") for age in fit.ages]
    return (
        names if fit.settings.plus_group == "none" else [*names[:-1], names[-1] + Text("+", "以上")]
    )
