"""Biwa salmon (Oncorhynchus masou rhodurus), from Tanaka's matrix model."""

import numpy as np

from xlvpa.analyses.models.matrix_inputs import BIOMASS, LIFE
from xlvpa.analyses.pages import input_page
from xlvpa.core.arrays import Floats
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.examples.papers import paper
from xlvpa.spreadsheet.page import Page
from xlvpa.workbook.inputs.pages import input_pages

_PAPER = paper("tanaka_biwa")
_N = np.array(_PAPER["N"])
#: Tonnes of each age in the VPA, summed over 2014 to 2019 (table 11).
_TONNES = (12, 420, 549, 442, 152, 24)
_CATCH_NOTE = Text(
    "Biwa salmon. The catch is worked back from the numbers in Tanaka's table 5. Run: xlvpa "
    "matrix_model BOOK",
    "ビワマス。漁獲尾数は田中の表 5 の個体数から逆算した値です。実行: xlvpa matrix_model ブック",
)
_LIFE_NOTE = Text(
    "Data: Tanaka, tables 3 to 5. The weights (tonnes) are means worked out from table 11.",
    "データ: 田中 表 3〜5。体重（トン）は表 11 から求めた平均値です。",
)
_BIOMASS_NOTE = Text("Tonnes. Data: Tanaka, table 6.", "単位はトン。データ: 田中 表 6")


def catch() -> Floats:
    """The oldest age has the exploitation rate of the age below, as the paper assumes."""
    N, younger = _N[:, :-1], np.array(_PAPER["catch_ages_0_to_4"], dtype=float)
    return np.vstack([younger, (N[-1] * younger[-1] / N[-2]).round(2)])


def weight() -> Floats:
    return (np.array(_TONNES) / _N[:, -6:].sum(axis=1)).round(7)


def stock() -> Stock:
    """With the catch at the year's end, Pope's equation is the paper's discrete VPA.

    The two oldest ages are given the same M, so that equal F is equal exploitation.
    """
    M = -np.log1p(-np.array([*_PAPER["D"][:-1], _PAPER["D"][-2]]))
    return Stock(catch(), M, first_year=_PAPER["first_year"], weight=weight())


def settings() -> Settings:
    rates = catch()[:, -1] / _N[:, -2]
    return Settings(
        name="Biwa salmon",
        catch_unit="fish",
        weight_unit="t",
        catch_timing=1,
        plus_group="none",
        last_year="given",
        terminal_exploitation=tuple(np.where(rates > 0, rates.round(6), np.nan).tolist()),
    )


def pages() -> list[Page]:
    rates = _PAPER["b_for_lambda_1"]
    life = {
        "age": range(len(_PAPER["D"])),
        "D": _PAPER["D"],
        "v": _PAPER["v"],
        "weight": weight(),
        "recruited": rates["recruited_share"],
        "next_N": _N[:, -1],
    }
    years = _PAPER["first_year"] + np.arange(len(_PAPER["biomass_t"]))
    keys = {"matrix_model.exploitation": rates["exploitation"]}
    return [
        *input_pages(stock(), settings(), keys, note=_CATCH_NOTE),
        input_page(LIFE, life, _LIFE_NOTE),
        input_page(BIOMASS, {"year": years, "biomass": _PAPER["biomass_t"]}, _BIOMASS_NOTE),
    ]
