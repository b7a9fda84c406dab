"""Other people's real workbooks."""

import numpy as np
import pytest

from xlvpa.assessment.opening import open_job
from xlvpa.convert.conversion import convert_one
from xlvpa.convert.planning import Task
from xlvpa.spreadsheet.read.any_format import read_book


@pytest.fixture
def convert(corpus, tmp_path):
    return lambda name: convert_one(Task(corpus / name, tmp_path, "out"), "en")


def test_the_fra_manual(convert):
    outcome = convert("workbooks/fra_6-vpa.xls")
    ranges = [table.cells for table in outcome.catch_tables]
    assert ranges == ["B38:G44", "B2:L9", "H7:L12", "K10:O15", "B5:L12"]
    assert len(outcome.solver_models) == 4
    assert read_book(outcome.outputs[0]).sheet("data input")[4, 6] is None
    untuned = [open_job(path).assess().fit.terminal_F[0] for path in outcome.outputs[1:4]]
    assert untuned == pytest.approx([0.885091, 1.7443, 1.7443], rel=3e-5)
    tuned = open_job(outcome.outputs[4]).assess().fit
    assert (tuned.settings.last_year, tuned.settings.objective) == ("ratio", "ls")
    assert outcome.message.en.count("Ready to run. It gives the stock numbers") == 4
    assert tuned.terminal_F[0] == pytest.approx(0.378212, abs=1e-6)
    assert tuned.objective == pytest.approx(458.4349, abs=1e-4)


def test_the_sardine(convert, corpus):
    outcome = convert("workbooks/fra_sardine_2024.xlsx")
    (table,) = outcome.catch_tables
    assert (table.sheet, table.cells, table.unit) == ("補足表2-1", "A4:AW10", "百万尾")
    stock = open_job(outcome.outputs[0]).stock
    assert (stock.M == 0.4).all()
    assert [index.ages for index in stock.indices] == [(0, 0), (1, 1), (0, 0), None]
    assert stock.indices[2].values[2007 - 1976] == 59.77

    printed = read_book(corpus / "workbooks/fra_sardine_2024.xlsx").sheet(table.sheet)
    N = np.array([row[1:49] for row in printed.rows[36:42]])
    fitted = open_job(outcome.outputs[0]).assess().fit
    ours, settings = fitted.N, fitted.settings
    assert (settings.name, settings.catch_unit) == ("マイワシ太平洋系群", "millions")
    # The printed catches are rounded, some of them to 1.
    assert "does not give the stock numbers in 補足表2-1!A36:AW42" in outcome.message.en
    assert np.median(np.abs(ours[:4] / N[:4] - 1)) < 2e-4
    pope = N[1:5, 1:] * np.exp(0.4) + stock.catch[:4, :-1] * np.exp(0.2)
    assert np.median(np.abs(pope / N[:4, :-1] - 1)) == pytest.approx(7e-5, abs=1e-5)


@pytest.mark.parametrize("step", [2, 4])
def test_the_cod(convert, step):
    outcome = convert(f"workbooks/ices_nscod16-step{step}.xlsx")
    (table,) = outcome.catch_tables
    assert (table.cells, table.years, table.ages) == ("Z11:AF44", range(1983, 2016), range(1, 7))
    stock = open_job(outcome.outputs[0]).stock
    assert (stock.catch[0, 0], stock.M[0, 0], len(stock.indices)) == (80.437, 1.357, 5)
    assert (stock.maturity is not None) == (step == 4)
    assert "Ready" not in outcome.message.en  # Its N is from a statistical model.
    assert ("#REF!" in outcome.message.en) == (step == 2)


@pytest.mark.parametrize("name", ["adfg_csa_pybus.xls", "akamine_growth.xls", "martell_msf.xlsx"])
def test_nothing_is_invented(convert, name):
    outcome = convert(f"workbooks/{name}")
    assert (outcome.status, outcome.outputs, outcome.catch_tables) == ("skipped", [], [])
    assert bool(outcome.solver_models) == (name != "martell_msf.xlsx")


def test_the_haddock(convert):
    outcome = convert("data/haddock_ns_2012/hadividx.dat")
    assert (outcome.status, outcome.message.en) == ("converted", "Ready to run.")
    assert outcome.catch_tables[0].ages == range(16)
