"""An old sheet's settings are carried over where its N or F reveals them."""

from math import exp

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from tests.convert.layouts import AGES, CATCH, TITLE, WEIGHT, YEARS, across, sheet
from xlvpa.convert.from_sheet import convert_sheet
from xlvpa.spreadsheet.grid import Book
from xlvpa.workbook.inputs.job import read_job

M = 0.4
CPUE = [9.1, 10.4, 8.2, 11.9, 9.6, 12.5, 10.1, 11.3]


def spreadsheet(oldest, *, young=None, years=3, alpha=1, plus=True, moment=0.5, catch=CATCH):
    """N and F cell by cell, as a sheet has them. `moment=None` is Baranov's equation.

    `young` is a list of last-year F, or "ratio" for past selectivity; otherwise the mean.
    """

    def caught(F):
        return (
            F / (F + M) * -np.expm1(-F - M) if moment is None else -np.expm1(-F) / exp(M * moment)
        )

    def solve(survivors):
        return brentq(survivors, 1e-6, 20, xtol=1e-13)

    N, F = np.zeros(catch.shape), np.full(catch.shape, 0.5)
    for _ in range(60):
        past, before = F[:, -1 - years : -1].mean(axis=1), F.copy()
        F[:, -1] = past * oldest / past[-1] if young == "ratio" else past
        F[:-1, -1], F[-1, -1] = young if isinstance(young, list) else F[:-1, -1], oldest
        N[:, -1] = catch[:, -1] / caught(F[:, -1])
        for y in range(catch.shape[1] - 2, -1, -1):
            for a in range(len(catch) - 1):
                joins = plus and a == len(catch) - 2
                parts = [(catch[a, y], 1), (catch[-1, y], alpha)][: 1 + joins]
                F[a, y] = solve(
                    lambda f, parts=parts, later=N[a + 1, y + 1]: (
                        sum(c / caught(k * f) * exp(-k * f - M) for c, k in parts) - later
                    )
                )
            F[-1, y] = alpha * F[-2, y]
            N[:, y] = catch[:, y] / caught(F[:, y])
        if isinstance(young, list) or np.allclose(F, before, rtol=1e-7):
            break
    return N, F


def untuned(**options):
    def gap(f):
        F = spreadsheet(f, **options)[1]
        return F[-1, -1] / F[-2, -1] - options.get("alpha", 1)

    return spreadsheet(brentq(gap, 0.05, 3, xtol=1e-5), **options)


def tuned(weight=1):
    def squares(f):
        N = spreadsheet(f, young="ratio")[0]
        return np.var(np.log(CPUE) - np.log((N * weight).sum(axis=0)))

    best = minimize_scalar(squares, bounds=(0.05, 2), options={"xatol": 1e-4})
    return spreadsheet(best.x, young="ratio")


def converted(old, title="資源尾数", m=M, ages=AGES, years=YEARS, **blocks):
    grid = sheet(
        A1=TITLE, A2=across(), K1=[["M", m]], A11=title, A12=across(old, ages, years), **blocks
    )
    return convert_sheet(Book.of([grid]), grid.name)


def fitted(result, **keys):
    return read_job(Book.of(page.grid() for page in result.pages), keys).assess().fit


TYPED = [0.11, 0.32, 0.47, 0.6]
SHEETS = {
    "five years": (lambda: untuned(years=5), {"last_year": "mean", "back_years": 5}),
    "no plus group": (lambda: spreadsheet(0.7, plus=False), {"plus_group": "none"}),
    "Baranov and alpha": (
        lambda: untuned(moment=None, alpha=0.8, years=2),
        {"catch_equation": "baranov", "alpha": 0.8, "last_year": "mean", "back_years": 2},
    ),
    "F typed by age": (
        lambda: spreadsheet(0.6, young=TYPED),
        {"last_year": "given", "terminal_f": (*TYPED, 0.6)},
    ),
    "the oldest F typed": (lambda: spreadsheet(0.9), {"last_year": "given", "back_years": 3}),
    "a catch in spring": (
        lambda: spreadsheet(0.6, young=TYPED, moment=0.25),
        {"catch_timing": 0.25},
    ),
}


@pytest.mark.parametrize("name", SHEETS)
def test_settings_are_carried_over(name):
    compute, expected = SHEETS[name]
    N = compute()[0]
    result = converted(N)
    fit = fitted(result)
    assert result.ready
    assert {key: getattr(fit.settings, key) for key in expected} == expected
    np.testing.assert_allclose(fit.N, N, rtol=1e-4)
    is_given = fit.settings.last_year == "given"
    assert any("F is fixed" in note.en for note in result.warnings) == is_given


def test_a_tuning_to_biomass_is_carried_over():
    N = tuned(WEIGHT)[0]
    fit = fitted(converted(N, A8=[["CPUE", *CPUE]], A20="体重", A21=across(WEIGHT)))
    assert (fit.settings.last_year, fit.stock.indices[0].measures) == ("ratio", "biomass")
    np.testing.assert_allclose(fit.N, N, rtol=1e-3)


@pytest.fixture(scope="module")
def two_years():
    return untuned(years=2)


def test_an_index_that_the_old_sheet_ignored(two_years):
    result = converted(two_years[0], A8=[["CPUE", *CPUE]])
    assert (result.ready, fitted(result).tuned) == (True, False)
    assert "The indices take no part" in result.warnings[-1].en


@pytest.mark.parametrize(
    ("table", "title", "scale", "digits"),
    [(0, "N", 1, 0), (0, "資源尾数（千尾）", 1e-3, 2), (1, "F", 1, 3)],
)
def test_rounded_tables_of_n_or_f(two_years, table, title, scale, digits):
    result = converted((two_years[table] * scale).round(digits), title)
    settings = fitted(result).settings
    assert (result.ready, settings.last_year, settings.back_years) == (True, "mean", 2)


def test_old_results_with_a_younger_plus_group():
    pooled = np.vstack([CATCH[:3], CATCH[3:].sum(axis=0)])
    N = spreadsheet(0.5, young=TYPED[:3], catch=pooled)[0]
    result = converted(N, ages=[*AGES[:3], "3+"])
    assert (result.ready, fitted(result).settings.plus_age) == (True, 3)


def test_a_year_added_since_keeps_the_rule_but_is_not_called_the_same():
    result = converted(untuned(years=2, catch=CATCH[:, :-1])[0], years=YEARS[:-1])
    settings = fitted(result).settings
    assert (result.ready, settings.back_years, settings.to_year) == (False, 2, None)


def test_numbers_computed_with_another_m_are_not_ready(two_years):
    result = converted(two_years[0], m=0.2)
    gaps = np.abs(fitted(result).N / two_years[0] - 1)
    assert not result.ready
    assert f"by {np.median(gaps):.0%} at the median, and by {gaps.max():.0%} at" in result.state.en
    assert "computed with M = 0.40" in result.warnings[0].en


def test_the_rule_is_carried_over_while_m_is_left_to_the_user(two_years):
    result = converted(two_years[0], m=None)
    assert [item.en for item in result.missing] == ["M"]
    result.pages[0].put(4, 6, M)
    np.testing.assert_allclose(fitted(result).N, two_years[0], rtol=1e-4)


def test_selectivity_is_not_held_against_the_new_f(two_years):
    result = converted(two_years[1] / two_years[1].max(axis=0), "選択率")
    assert result.state.en == "Ready to run."
