"""The audit sheet against the engine: its cached values, and what LibreOffice computes."""

import re
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import openpyxl
import pytest

from tests.outside_programs import required
from tests.stocks import MACRO, simulate, takabe
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index
from xlvpa.core.text import speaking
from xlvpa.spreadsheet.grid import CellError, Grid
from xlvpa.spreadsheet.office import convert_to_xlsx, find_libreoffice
from xlvpa.spreadsheet.page import Formula
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.vpa.assessment import assess
from xlvpa.vpa.fitting import fit
from xlvpa.workbook.audit.page import audit_page
from xlvpa.workbook.inputs.pages import input_pages
from xlvpa.workbook.layout import Layout
from xlvpa.workbook.results.banners import is_current
from xlvpa.workbook.results.vpa_sheet import vpa_page

EXACT = {"rtol": 1e-9, "atol": 1e-12}
PLUS_GROUPS = ("dynamic", "dynamic_exact", "steady", "steady_pope", "none")


def plain():
    return simulate(np.random.default_rng(3), ages=6, years=10, noise=0.15)[0]


def with_catch(value, *cells):
    catch = plain().catch.copy()
    for cell in cells:
        catch[cell] = value
    return plain().replace(catch=catch)


def zeros():
    return with_catch(0, (2, 3), (5, 2), (4, 5), (1, 9), (5, 0))


def varying_m():
    return plain().replace(M=np.linspace(0.5, 0.2, 6)[:, None] * np.linspace(0.9, 1.1, 10))


def rich():
    """Two fleets, and indices of every kind with gaps and variances."""
    stock, rng = varying_m(), np.random.default_rng(5)
    share = rng.uniform(0.2, 0.8, stock.catch.shape)
    kinds = [
        {"fleet": 2},
        {"measures": "ssb", "timing": 0.3, "weight": 2, "ages": None},
        {"measures": "biomass", "timing": "mean", "b": 0.8},
        {"selected": True, "ages": None},
        {"ages": 0, "weight": 0.5},
    ]
    indices = []
    for n, kind in enumerate(kinds):
        index = stock.indices[(2, 1, 1, 0, 0)[n]]
        values = index.values * rng.lognormal(0, 0.1, 10)
        values[n + 1] = np.nan
        indices.append(index.replace(values=values, variance=rng.uniform(0.01, 0.05, 10), **kind))
    return stock.replace(catch=[stock.catch * share, stock.catch * (1 - share)], indices=indices)


def grouped():
    stock, by_age = rich(), [0.9, 0.8, 0.6, 0.4, 0.2, 0]
    changes = [{"catch_share": 1}, {"sigma_group": 1}, {"sigma_group": 1}, {"catch_share": by_age}]
    pairs = zip(stock.indices, changes, strict=False)
    return stock.replace(indices=[index.replace(**own) for index, own in pairs])


def indices_alone():
    stock = plain()
    longer = [
        index.replace(values=np.append(index.values, index.values[-1]), timing=timing)
        for index, timing in zip(stock.indices, (0, 0.5, "mean"), strict=True)
    ]
    return stock.replace(indices=longer)


def spawning_index():
    stock = plain()
    eggs = stock.indices[1].replace(measures="ssb", ages=None)
    return stock.replace(indices=[*stock.indices, eggs])


def unfished():
    return with_catch(0, np.s_[0, 5:]).replace(indices=plain().indices[1:])


def changing():
    return with_catch(np.nan, np.s_[4:, :3], np.s_[5:, 6:])


CASES = {
    f"{equation} {plus} {oldest} {make.__name__}": (
        make,
        {"catch_equation": equation, "plus_group": plus, "oldest_f": oldest, "alpha": 0.9}
        | {"last_year": "given", "terminal_f": [0.2, 0.3, 0.4, 0.5, 0.5, 0.45]},
    )
    for equation, plus, oldest, make in product(
        ("pope", "baranov"), PLUS_GROUPS, ("ratio", "constant"), (varying_m, zeros)
    )
} | {
    "takabe": (takabe, MACRO),
    "untuned, no index": (lambda: plain().replace(indices=[], weight=None), {"last_year": "mean"}),
    "exact in closed form": (plain, {"plus_group": "dynamic_exact"}),
    "season": (varying_m, {"catch_timing": (0.2, 0.7)}),
    "no M": (lambda: rich().replace(M=0), {"catch_timing": (0.2, 0.7)}),
    "moment": (varying_m, {"catch_timing": 0.25}),
    "recruits no longer fished": (unfished, {}),
    "changing": (changing, {"alpha": 0.8}),
    "changing, baranov": (changing, {"alpha": 0.8, "catch_equation": "baranov"}),
    "later spawning": (spawning_index, {"f_before_spawning": 0.3, "m_before_spawning": 0.4}),
    "mean of ages": (varying_m, {"oldest_f_ages": (2, 4), "catch_equation": "baranov"}),
    "mean of ages, steady": (varying_m, {"oldest_f_ages": (2, 3), "plus_group": "steady"}),
    "indices alone": (indices_alone, {}),
    "next recruits": (indices_alone, {"next_recruitment": 9e3, "catch_equation": "baranov"}),
    "variances and b": (rich, {"weighting": "variance", "estimate_b": True}),
    "ml": (rich, {"objective": "ml", "selectivity_scale": "oldest", "catch_equation": "baranov"}),
    "groups and shares": (grouped, {"objective": "ml"}),
    "raw": (rich, {"objective": "ls", "selectivity_scale": "sum", "weighting": "variance"}),
    "ridge": (rich, {"last_year": "all", "ridge": 0.3, "ridge_eta": 0.2}),
    "ridge of one F": (rich, {"last_year": "selectivity_update", "ridge": 0.2}),
    "ridge and zeros": (zeros, {"last_year": "all", "ridge": 0.3, "catch_equation": "baranov"}),
}  # fmt: skip
EDITED = ("pope dynamic ratio varying_m", "pope steady ratio zeros", "changing", "season")


@cache
def audited(case):
    make, keys = CASES[case]
    assessment = assess(make(), Settings(**{"last_year": "ratio"} | keys))
    with speaking("en"):
        return assessment, audit_page(assessment)


def row_of(grid, label):
    return next((row for row in range(1, grid.height + 1) if grid[row, 1] == label), None)


def below(grid, label, shape):
    top = row_of(grid, label)
    cells = [[grid[top + 1 + r, 2 + c] for c in range(shape[1])] for r in range(shape[0])]
    return np.array(cells, dtype=float)


def assert_equals_engine(grid, fitted):
    assert not [cell for cell in grid.filled() if isinstance(cell[2], CellError)]
    N = np.column_stack([fitted.N, fitted.next_N])
    np.testing.assert_allclose(below(grid, "Numbers N", N.shape), N, **EXACT)
    np.testing.assert_allclose(
        below(grid, "Fishing mortality F", fitted.F.shape), fitted.F, **EXACT
    )
    totals = [x for x in (fitted.total_N, fitted.biomass, fitted.ssb) if not np.isnan(x).all()]
    np.testing.assert_allclose(below(grid, "Totals", np.shape(totals)), totals, **EXACT)
    assert grid[row_of(grid, "N differs from 'VPA' by (share)"), 2] < 1e-9
    if checked := row_of(grid, "Largest error in the checks"):
        assert grid[checked, 2] < 1e-9
    if fitted.stock.indices:
        np.testing.assert_allclose(grid[row_of(grid, "Objective"), 2], fitted.objective, **EXACT)
        q = [grid[row, 2] for row in range(1, grid.height + 1) if grid[row, 1] == "q"]
        np.testing.assert_allclose(q, fitted.q, rtol=1e-9)


@pytest.mark.parametrize("case", CASES)
def test_cached_values_equal_the_engine(case):
    assessment, page = audited(case)
    assert_equals_engine(page.grid(), assessment.fit)


def test_pope_is_live_wherever_it_has_a_closed_form():
    checked = {c for c in CASES if row_of(audited(c)[1].grid(), "Largest error in the checks")}
    baranov = {case for case in CASES if audited(case)[0].settings.catch_equation == "baranov"}
    exact = {f"pope dynamic_exact ratio {s}" for s in ("varying_m", "zeros")}
    assert checked - baranov == exact | {"mean of ages, steady"}
    assert checked >= baranov


def test_every_function_is_in_excel_2010():
    cells = (cell for case in CASES for _, _, cell, _ in audited(case)[1].cells())
    used = {f for c in cells if isinstance(c, Formula) for f in re.findall(r"([A-Z.]+)\(", c.text)}
    assert used == {
        "ABS",
        "AND",
        "AVERAGE",
        "EXP",
        "IF",
        "LN",
        "MAX",
        "MIN",
        "PI",
        "SUM",
        "SUMPRODUCT",
    }


def uncached(case, number, change=None):
    """The audit with no cached value, and its results. `change` scales a cell below a label."""
    assessment, page = audited(case)

    def bare(cell):
        is_formula = isinstance(cell, Formula)
        return Formula(cell.text.replace("'VPA'!", f"'v{number}'!")) if is_formula else cell

    blocks = [b._replace(rows=[list(map(bare, row)) for row in b.rows]) for b in page.blocks]
    copy = replace(page, name=f"a{number}", blocks=blocks)
    if change:
        grid = page.grid()
        cell = (row_of(grid, change) + 1 + 2, 2 + 7)
        copy.put(*cell, grid[cell] * 1.5)
    results = vpa_page(assessment, Layout.of(assessment.fit.stock), 0)
    return [copy, replace(results, name=f"v{number}")]


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    required(find_libreoffice(), "LibreOffice")
    folder = tmp_path_factory.mktemp("audit")
    runs = [(case, None) for case in CASES] + [(case, "Catch C") for case in EDITED]
    runs += [("takabe", "Numbers N"), ("takabe", "Fishing mortality F")]
    pages = [page for n, (case, change) in enumerate(runs) for page in uncached(case, n, change)]
    write_workbook(folder / "bare.xlsx", pages)
    convert_to_xlsx(folder / "bare.xlsx", folder / "computed.xlsx")
    # Not our reader, which would itself evaluate any formula that had been left without a value.
    book = openpyxl.load_workbook(folder / "computed.xlsx", data_only=True, read_only=True)

    def value(cell):
        return CellError(cell) if str(cell).startswith("#") else cell

    sheets = {run: book[f"a{n}"].values for n, run in enumerate(runs)}
    grids = {run: Grid("", [list(map(value, row)) for row in rows]) for run, rows in sheets.items()}
    book.close()
    return grids


@pytest.mark.parametrize("case", CASES)
def test_libreoffice_equals_the_engine(recalculated, case):
    assert_equals_engine(recalculated[case, None], audited(case)[0].fit)


@pytest.mark.parametrize("case", EDITED)
def test_an_edited_catch_moves_n_as_the_engine_does(recalculated, case):
    before, grid = audited(case)[0].fit, recalculated[case, "Catch C"]
    catch = before.catch.copy()
    catch[2, 7] *= 1.5
    given = before.settings.terminal_f or before.F[~np.isnan(before.F[:, -1]), -1].tolist()
    settings = replace(before.settings, last_year="given", terminal_f=given)
    after = fit(before.stock.replace(catch=catch), settings)
    assert after.N[0, 5] > 1.05 * before.N[0, 5]
    np.testing.assert_allclose(below(grid, "Numbers N", after.N.shape), after.N, **EXACT)
    np.testing.assert_allclose(grid[row_of(grid, "Objective"), 2], after.objective, **EXACT)


@pytest.mark.parametrize("table", ["Numbers N", "Fishing mortality F"])
def test_the_checks_catch_a_wrong_value(recalculated, table):
    grid = recalculated["takabe", table]
    assert grid[row_of(grid, "Largest error in the checks"), 2] > 0.2


def test_run_writes_the_audit_and_a_later_run_marks_it_stale(xlvpa, tmp_path):
    source, first, second = (tmp_path / f"{name}.xlsx" for name in ("in", "first", "second"))
    stock = plain().replace(indices=[Index(plain().indices[2].values, name="=1+1", ages=(4, 5))])
    settings = Settings(last_year="ratio")
    write_workbook(source, input_pages(stock, settings))
    assert xlvpa("run", source, "--audit", "-o", first).status == 0
    assert_equals_engine(read_book(first).sheet("VPA_audit"), fit(stock, settings))

    assert xlvpa("run", first, "--set", "alpha=0.5", "-o", second).status == 0
    assert is_current(read_book(first), "VPA_audit")
    assert not is_current(read_book(second), "VPA_audit")

    assert xlvpa("run", first, "--set", "alpha=0.5", "--audit", "-o", second).status == 0
    changed = fit(stock, replace(settings, alpha=0.5))
    assert_equals_engine(read_book(second).sheet("VPA_audit"), changed)
