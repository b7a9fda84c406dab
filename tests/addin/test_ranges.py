"""The range forms give what the engine gives for the same stock, however it is laid out."""

import numpy as np
import pytest

from tests.addin.calling import Workbook, call, cells, reason
from tests.published import frasyr_run
from tests.stocks import frasyr_stock
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.examples import takabe
from xlvpa.spreadsheet.grid import CellError
from xlvpa.vpa.fitting import fit

TAKABE = takabe.stock()
CATCH, YEARS, AGES = TAKABE.catch.tolist(), TAKABE.years.tolist(), TAKABE.ages.tolist()
CPUE = np.exp(TAKABE.indices[0].values).tolist()
M_BY_AGE = [0.5, 0.4, 0.3, 0.3, 0.2]
TEXT_AGES = ["1歳", "2歳", "3歳", "4歳", "5歳以上"]


def expected(M=0.3, indices=(), settings=None, **more):
    stock = Stock(CATCH, M, first_year=1994, first_age=1, indices=indices, **more)
    return fit(stock, settings or Settings(last_year="ratio" if indices else "mean"))


def beside(labels, rows):
    return [[label, *row] for label, row in zip(labels, rows, strict=True)]


def turned(rows):
    return [list(line) for line in zip(*rows, strict=True)]


def same(result, wanted):
    np.testing.assert_allclose(result, np.atleast_2d(wanted), rtol=1e-9)


LABELLED = [["age", *YEARS], *beside(AGES, CATCH)]
LAYOUTS = {
    "bare": CATCH,
    "years": [YEARS, *CATCH],
    "ages": beside(AGES, CATCH),
    "ages in words": beside(TEXT_AGES, CATCH),
    "both": LABELLED,
    "blank corner": [[None, *YEARS], *beside(TEXT_AGES, CATCH)],
    "eras": [["", *(f"平成{year - 1988}年" for year in YEARS)], *beside(AGES, CATCH)],
    "title and total": [["漁獲尾数", *[None] * 10], *LABELLED, ["合計", *np.sum(CATCH, axis=0)]],
    "years down": turned(LABELLED),
    "oldest first": [LABELLED[0], *LABELLED[:0:-1]],
    "numbers as text": [[f"{value:,.0f}" for value in row] for row in CATCH],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_of_the_catch(layout):
    same(call("VPA_N", LAYOUTS[layout], 0.3), expected().N)


def test_the_untuned_form_matches_frasyr():
    stock, run = frasyr_stock("S1"), frasyr_run("S1", "01_untuned_pope")
    np.testing.assert_allclose(call("VPA_N", stock.catch, stock.M), run["N"], rtol=1e-4)


@pytest.mark.parametrize(
    "index",
    [
        [CPUE],
        turned([CPUE]),
        [["CPUE", *CPUE]],
        [["CPUE"], *turned([CPUE])],
        [YEARS, CPUE],
        [YEARS[::-1], CPUE[::-1]],
        [["year", "CPUE"], *turned([YEARS, CPUE])],
    ],
)
def test_an_index_tunes_with_the_ratio_rule(index):
    same(call("VPA_F", LABELLED, 0.3, index), expected(indices=[Index(CPUE)]).F)


def test_a_shorter_index_is_matched_by_its_years():
    wanted = expected(indices=[Index([np.nan] * 3 + CPUE[3:])])
    same(call("VPA_N", LABELLED, 0.3, [YEARS[3:], CPUE[3:]]), wanted.N)
    same(call("VPA_N", CATCH, 0.3, [[None, "-", "NA", *CPUE[3:]]]), wanted.N)


def test_several_indices_take_their_own_settings():
    second, weight = [value**0.5 for value in CPUE], [1, 2, 3, 4, 5]
    keys = {"catch_equation": "Baranov", "index.2.ages": "2, 4", "index.1.measures": "biomass"}
    wanted = expected(
        indices=[Index(CPUE, measures="biomass"), Index(second, ages=(2, 4))],
        settings=Settings(catch_equation="baranov", last_year="ratio"),
        weight=weight,
    )
    given = LABELLED, 0.3, [CPUE, second], keys
    same(call("VPA_Q", *given, None, turned([weight])), wanted.q)
    same(call("VPA_SSQ", *given, turned([weight])), wanted.objective)
    same(call("VPA_CPUE_FIT", *given, 2, None, turned([weight])), np.exp(wanted.log_fitted[1]))


def test_the_settings_override_the_rule_and_may_say_that_the_index_is_logged():
    same(call("VPA_N", CATCH, 0.3, [CPUE], {"last_year": "mean"}), expected().N)
    wanted = expected(indices=[Index(CPUE)])
    same(call("VPA_CPUE_FIT", CATCH, 0.3, np.log([CPUE]), {"logged": True}), wanted.log_fitted)


def test_the_third_argument_is_effort_for_laurec_shepherd():
    effort = np.linspace(1, 2, 10)
    wanted = expected(settings=Settings(last_year="effort"), effort=effort)
    same(call("VPA_F", CATCH, 0.3, [effort], {"last_year": "effort"}), wanted.F)


@pytest.mark.parametrize(
    "given",
    [
        turned([M_BY_AGE]),
        [M_BY_AGE],
        [["M"], *turned([M_BY_AGE])],
        turned([AGES, M_BY_AGE]),
        [AGES, M_BY_AGE],
        [["age", "M"], *turned([TEXT_AGES, M_BY_AGE])[::-1]],
        [[m] * 10 for m in M_BY_AGE],
        [["M", *YEARS], *beside(AGES, [[m] * 10 for m in M_BY_AGE])],
    ],
)
def test_m_by_age(given):
    same(call("VPA_N", LABELLED, given), expected(M_BY_AGE).N)


def test_m_by_year():
    by_year = np.linspace(0.2, 0.4, 10)
    for given in ([by_year], [YEARS[::-1], by_year[::-1]], [["", *YEARS], ["M", *by_year]]):
        same(call("VPA_N", LABELLED, given), expected(by_year[None]).N)


def test_biomass_and_spawners():
    weight, mature = np.array([[1.0], [2], [3], [4], [5]]), np.array([[0], [0.5], [1], [1], [1]])
    numbers, skipped = expected().N, [None] * 4
    same(call("VPA_BIOMASS", CATCH, 0.3, *skipped, weight), (numbers * weight).sum(axis=0))
    same(call("VPA_SSB", CATCH, 0.3, *skipped, weight, mature), (numbers * weight * mature).sum(0))
    same(call("VPA_SSB", LABELLED, 0.3, None, None, 2, 1995, weight, mature), numbers[1, 1])
    assert "no weight" in reason("VPA_BIOMASS", CATCH, 0.3)
    assert "no maturity" in reason("VPA_SSB", CATCH, 0.3, *skipped, weight)


def test_age_and_year_pick():
    wanted, given = expected(), (LABELLED, 0.3, None, None)
    same(call("VPA_N", *given, 3, 2001), wanted.N[2, 7])
    same(call("VPA_N", *given, "5+", "平成13年"), wanted.N[4, 7])
    same(call("VPA_N", *given, 3), wanted.N[2])
    same(call("VPA_N", *given, None, 2001), wanted.N[:, 7:8])
    same(call("VPA_N", *given, 2, 2004), wanted.next_N[1])
    labels = {"first_age": 1, "first_year": 1994}
    same(call("VPA_F", CATCH, 0.3, None, labels, 3, 2001), wanted.F[2, 7])
    assert "no such value" in reason("VPA_N", *given, 1, 2004, error="#N/A")
    assert reason("VPA_F", *given, 3, 2004) == 'year is "2004". Give one year from 1994 to 2003.'


def changed(rows, row, column, value):
    rows = [list(line) for line in rows]
    rows[row][column] = value
    return rows


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((changed(CATCH, 1, 2, -5), 0.3), "'s'!D3 holds \"-5\""),
        ((changed(CATCH, 1, 2, None), 0.3), "'s'!D3 is empty"),
        ((changed(CATCH, 4, 2, None), 0.3), "'s'!D6 is empty"),
        ((changed(CATCH, 0, 0, "many"), 0.3), "'s'!B2 holds \"many\""),
        ((changed(CATCH, 1, 2, True), 0.3), "'s'!D3 holds \"True\""),
        ((changed(LABELLED, 1, 2, CellError("#DIV/0!")), 0.3), "'s'!D3 holds \"#DIV/0!\""),
        ((CATCH, 0.3, changed([CPUE], 0, 2, CellError("#N/A"))), "'s'!D2 holds \"#N/A\""),
        ((CATCH, 0.3, changed([CPUE], 0, 2, 0)), "must be above 0"),
        ((CATCH, 0.3, [CPUE[1:]]), "cannot be matched"),
        ((CATCH, 0.3, [[None, *CPUE]]), "cannot be matched"),
        ((CATCH, 0.3, [[None]]), "cannot be matched"),
        ((LABELLED, 0.3, [[year - 1 for year in YEARS], CPUE]), "1993 too many"),
        ((changed(LABELLED, 0, 10, 2005), 0.3), "without a gap"),
        ((changed(LABELLED, 0, 4, "x"), 0.3), "A year such as"),
        ((beside([1, 2, 3, 5, 6], CATCH), 0.3), "labels or data"),
        (([list(range(1, 11)), *CATCH], 0.3), "labels or data"),
        (([[1, 5, 7, 4], [2, 9, 8, 9], [3, 4, 4, 2]], 0.3), "labels or data"),
        (([YEARS, *CATCH[:2], [None] * 10, *CATCH[2:]], 0.3), "'s'!B5 is empty"),
        ((LABELLED, turned([[0, 1, 2, 3, 4], M_BY_AGE])), "do not match"),
        (([row[:5] for row in CATCH], [M_BY_AGE]), "by age or by year"),
        ((CATCH, [M_BY_AGE[:3]]), "1 by 3 values"),
        ((CATCH, [[None]]), "'s'!B2 is empty"),
        ((CATCH,), "Give M"),
        (([[None]],), "must be a table"),
        ((None, None, [CPUE]), "without the catch"),
        ((CATCH, 0.3, None, None, 2, 3), "no age labels"),
        ((CATCH, 0.3, [CPUE], {"index.1.ages": "1, 2"}), "no age labels"),
        ((LABELLED, 0.3, None, {"first_age": 0}), "must run from 0"),
        ((CATCH, 0.3, None, {"catch_equasion": "pope"}), "Try: catch_equation"),
        ((CATCH, 0.3, None, {"alpha": CellError("#REF!")}), "'s'!C2 holds \"#REF!\""),
        ((CATCH, 0.3, None, [["alpha", 1], ["alpha", 2]]), "set twice"),
        ((CATCH, 0.3, None, "baranov"), "two columns"),
    ],
)
def test_bad_or_ambiguous_ranges_are_refused_with_the_cause(arguments, words):
    assert words in reason("VPA_N", *arguments)


def test_catches_near_two_thousand_are_not_taken_for_years():
    catch = [[2010, 1995, 2003, 1998, 2001, 1990], *(row[:6] for row in np.divide(CATCH[1:], 100))]
    same(call("VPA_N", catch, 0.3), fit(Stock(catch, 0.3)).N)


def test_a_range_form_does_not_touch_the_workbook():
    book = Workbook.of(takabe.pages())
    call("VPA_N", cells(CATCH), 0.3, book=book)
    assert book.reads == 0


def test_faults_in_years_that_are_left_out_do_not_matter():
    wanted = fit(Stock(np.array(CATCH)[:, 2:], 0.3)).N
    faulty, part = changed(LABELLED, 2, 1, "lost"), {"from_year": 1996}
    same(call("VPA_N", faulty, [YEARS[1:], [0.3] * 9], None, part), wanted)
    same(call("VPA_N", faulty, None, None, part | {"M": 0.3}), wanted)


def test_an_index_that_does_not_say_what_it_measures_is_warned_of():
    given = CATCH, 0.3, [CPUE], None, None
    assert "set index.1.measures = numbers" in call("VPA_STATUS", *given)[0][0].lower()
    assert "measures" not in call("VPA_STATUS", *given, {"index.1.measures": "numbers"})[0][0]
