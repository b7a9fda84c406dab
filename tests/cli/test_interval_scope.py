"""Wherever an interval or a ridge is shown, so is what the reader must know of it."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.cases import copy_of

TAKABE = Path(__file__).parents[2] / "workbooks" / "takabe.xlsx"
WITH_CATCH = "error in the catch at age (CV 0.2)"
FEW = ("--set", "replicates=20", "--set", "catch_cv=0.2")


def words(sheet):
    return " ".join(str(cell) for row in sheet.values for cell in row if cell is not None)


def test_a_run_shows_the_scope_and_the_effect_of_its_ridge(xlvpa, tmp_path):
    stock, out = copy_of("trust/ridge-bias-unwarned/stock", tmp_path), tmp_path / "out.xlsx"
    printed = xlvpa("run", stock, *FEW, "-o", out).out
    assert WITH_CATCH in printed
    assert "moves spawning biomass in 1994 by +48" in printed
    book = openpyxl.load_workbook(out)
    shown = {sheet.title for sheet in book if WITH_CATCH in words(sheet)}
    assert len(shown - {"BootstrapResult", "BootstrapSummary"}) == len(shown) - 2 > 0
    assert "ridge_effect 0.4" in words(book["VPA_record"])

    ridged, plain = (
        xlvpa("run", stock, *FEW, "--set", f"ridge={x}", "--json").json for x in (0.5, 0)
    )
    assert ridged["ridge_effect"] == pytest.approx(ridged["ssb"][-1] / plain["ssb"][-1] - 1)
    assert WITH_CATCH in ridged["bootstrap"]["scope"]


def test_the_advice_from_a_doubtful_root_carries_its_warning_and_scope(xlvpa, tmp_path):
    stock = copy_of("trust/untuned-low-root/stock", tmp_path)
    advice = xlvpa("project", stock, *FEW, "--runs", 20, "--seed", 1, "--json").json
    assert "may overestimate the stock" in " ".join(advice["warnings"])
    assert WITH_CATCH in advice["interval_scope"]


def test_catch_rows_are_in_the_intervals_of_mode_4_and_are_missed_elsewhere(xlvpa, tmp_path):
    drawn = tmp_path / "drawn.xlsx"
    xlvpa("draw_catch", shutil.copy(TAKABE, tmp_path), "--replicates", 5, "--seed", 1, "-o", drawn)
    used, unused = (
        xlvpa("run", drawn, "--set", f"mode={mode}", "--set", "replicates=5", "--json").json
        for mode in (4, 2)
    )
    assert "indices; error in the catch at age (the given" in used["bootstrap"]["scope"]
    assert "Set mode = 4" in " ".join(unused["warnings"])


def test_the_summary_names_the_present_plus_group(xlvpa, tmp_path):
    assert "ages 0-4+" in xlvpa("run", copy_of("advice/plus-group-recent-change", tmp_path)).out
