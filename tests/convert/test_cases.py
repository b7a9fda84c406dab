"""The invented workbooks that were once misread, from the command to the result."""

import numpy as np
import pytest

from tests.cases import CASES
from xlvpa.assessment.opening import open_job
from xlvpa.convert.conversion import convert_one
from xlvpa.convert.planning import Task


@pytest.fixture
def convert(tmp_path):
    def converted(case, file="book.xlsx"):
        return convert_one(Task(CASES / "reading" / case / file, tmp_path, "out"), "en")

    return converted


@pytest.mark.parametrize("file", ["book.xlsx", "book_full.xlsx"])
def test_cells_of_working_under_m(convert, file):
    outcome = convert("convert-m-with-working", file)
    fit = open_job(outcome.outputs[0]).assess().fit
    assert "Ready to run" in outcome.message.en
    assert (fit.stock.M == 0.2).all()
    assert (round(fit.terminal_F[0], 3), round(fit.N[:, -1].sum())) == (0.489, 23388)


def test_months_are_not_indices(convert):
    outcome = convert("convert-monthly-cpue-as-indices")
    fit = open_job(outcome.outputs[0]).assess().fit
    assert (fit.stock.indices, round(fit.terminal_F[0], 3)) == ((), 0.489)
    (warning,) = outcome.warnings
    assert "depletion!B3:J6 were not taken, since they are by month" in warning.en


def test_a_sheet_for_each_quantity(convert):
    stock = open_job(convert("convert-sheet-named-inputs").outputs[0]).stock
    assert stock.M[:, 0].tolist() == [0.6, 0.4, 0.33, 0.3, 0.28]
    last = np.array([stock.weight[:, -1], stock.catch_weight[:, -1], stock.maturity[:, -1]])
    assert last[:, 1] == pytest.approx([0.271, 0.366, 0.333], abs=1e-3)


def test_a_block_of_biology_under_the_catch(convert):
    outcome = convert("own-sheet-with-biology-block")
    assert (outcome.message.en, outcome.warnings) == ("マダイ!A4:U11: Ready to run.", [])
    job = open_job(outcome.outputs[0])
    stock, settings = job.stock, job.settings
    assert stock.weight[:, 0].tolist() == [45, 160, 340, 560, 790, 1010, 1350]
    assert stock.maturity[:, 0].tolist() == [0, 0, 0.5, 1, 1, 1, 1]
    assert (stock.M == 0.4).all()
    surveys = [(index.measures, index.ages, index.weight) for index in stock.indices]
    assert surveys == [("numbers", (0, 0), 1), ("ssb", None, 1)]
    assert (settings.name, settings.catch_unit, settings.weight_unit) == (
        "○○県 マダイ",
        "thousands",
        "g",
    )
    # The stock was simulated with 4,990 t.
    assert job.assess().fit.biomass[-1] == pytest.approx(4800, rel=0.03)


def test_every_age_ever_caught_is_not_ready_until_it_is_pooled(convert):
    outcome = convert("convert-no-plus-age-option")
    assert "Ready" not in outcome.message.en
    assert "set plus_age = 6" in outcome.message.en
    pooled = open_job(outcome.outputs[0], {"plus_age": 6})
    assert pooled.assess().fit.converged


def test_a_plain_list_gets_no_warning(convert):
    outcome = convert("convert-list-false-warning")
    assert (outcome.message.en.partition(": ")[2], outcome.warnings) == ("Fill in: M.", [])


def test_a_fleet_coded_c_does_not_make_a_column_the_catch(convert):
    outcome = convert("convert-list-fleet-named-c")
    assert (outcome.status, outcome.outputs) == ("skipped", [])
    assert {"F1:F36", "F7:F41"} <= {seen.cells for seen in outcome.seen_tables if seen.is_candidate}
