import numpy as np
import pytest

from tests.macro_workbook import (
    AREA,
    BOOTSTRAP,
    DATA,
    THESIS,
    across,
    book,
    catch_rows,
    sheets_of,
    table,
    takabe,
)
from xlvpa.core.errors import InputError
from xlvpa.core.text import speaking
from xlvpa.spreadsheet.arranging import arranged
from xlvpa.spreadsheet.grid import Book
from xlvpa.workbook.inputs.bootstrap_data import catch_edit
from xlvpa.workbook.inputs.job import read_job
from xlvpa.workbook.results.pages import result_pages, stamped

CATCH = np.array(list(AREA["catch"].values()))
CPUE = np.array(AREA["ln_cpue"]["bulk net"])
WEIGHT = np.array(AREA["weight_g"]) / 1e6


def run(sheets, **keys):
    job = read_job(book(sheets), keys)
    assessment = job.assess()
    return assessment, {page.name: page for page in result_pages(job, assessment)}


def block(page, row, column, rows=1, columns=1):
    grid = page.grid()
    cells = [[grid[row + r, column + c] for c in range(columns)] for r in range(rows)]
    return np.squeeze(np.array(cells, dtype=float))


def assert_nothing_overlaps(page):
    places = [(row, column) for row, column, _, _ in page.cells()]
    assert len(places) == len(set(places))


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_vpa_sheet_has_the_thesis_table_at_the_macro_addresses(language):
    with speaking(language):
        page = run(takabe())[1]["VPA"]
    labels = {row: page.grid()[row, 1] for row in (7, 10, 17, 27, 43, 44, 51, 52, 60, 61, 68)}
    assert list(labels.values()) == [
        *("SSQ", "N(尾数)", "N(重量)", "F total", "q-1", "F-1", "LnCPUE Obs.", "LnCPUE Est."),
        *(None, "F-2", None),
    ]
    n, f = block(page, 11, 2, 5, 11), block(page, 28, 2, 5, 10)
    np.testing.assert_allclose(n[:, :10], AREA["N"], rtol=5e-4)
    np.testing.assert_allclose(f[:, -1], AREA["last_year_F"], atol=1e-3)
    np.testing.assert_allclose(block(page, 18, 2, 5, 11), n * WEIGHT[:, None])
    np.testing.assert_allclose(block(page, 62, 2, 5, 10), f * CATCH[1] / CATCH.sum(axis=0))
    assert block(page, 10, 2, 1, 11).tolist() == list(range(1994, 2005))
    assert block(page, 11, 1, 5).tolist() == [1, 2, 3, 4, 5]

    survivors = n[:, 9] * np.exp(-f[:, 9] - THESIS["M"])
    np.testing.assert_allclose(n[:, 10], [np.nan, *survivors[:3], survivors[3:].sum()])
    observed, fitted = block(page, 51, 2, 2, 10)
    np.testing.assert_array_equal(observed, CPUE)
    ssq = AREA["recomputed"]["ssq"]
    assert [block(page, 8, 1), ((observed - fitted) ** 2).sum()] == pytest.approx([ssq] * 2, 1e-5)
    assert block(page, 8, 2) == block(page, 43, 2) == pytest.approx(0.0111, abs=5e-5)


def test_mode_1_refits_each_row_into_the_macro_columns():
    rows = table(2, 2, [CPUE.tolist(), (CPUE + 1).tolist()])
    assessment, pages = run(takabe(model={"B22": 1, "B24": 2}, bootstrap_data=rows))
    page, fit = pages["BootstrapResult"], assessment.fit
    assert BOOTSTRAP not in pages
    np.testing.assert_allclose(
        block(page, 11, 1, 2, 3), [[b, 0.332438, 1.048021] for b in (1, 2)], 1e-5
    )
    assert block(page, 12, 4) / block(page, 11, 4) == pytest.approx(np.e)
    c, d = 6, 6 + 12 + 14
    for start, unit, weight in ((c, "(尾数)", np.ones(5)), (d, "(重量)", WEIGHT)):
        following = (fit.next_N * weight)[1:]
        for column, header, values in (
            (start + 1, "1994", weight @ fit.N),
            (start + 13, "2003-1", weight * fit.N[:, -1]),
            (start + 20, "2004-2", following),
            (start + 24, "2004-Sum", [following.sum()]),
        ):
            assert page.grid()[10, column] == header + unit
            np.testing.assert_allclose(block(page, 11, column, 1, len(values)), values, 1e-6)


def test_the_summaries_are_those_of_the_rows():
    pages = run(takabe(model={"B22": 2, "B24": 40}), seed=1)[1]
    f = block(pages["BootstrapResult"], 11, 3, 40)
    mean, se = f.mean(), f.std(ddof=1)
    expected = [1.048021, mean, se, se / mean, *np.percentile(f, [5, 50, 95])]
    np.testing.assert_allclose(block(pages["BootstrapResult"], 3, 3, 7), expected, 1e-5)
    np.testing.assert_allclose(block(pages["BootstrapSummary"], 6, 2, 1, 7), expected, 1e-5)
    assert [pages["BootstrapResult"].grid()[2, column] for column in (2, 4, 6)] == [40, 0, 1]
    for page in pages.values():
        assert_nothing_overlaps(page)


def test_mode_1_repeats_mode_2_from_the_rows_that_it_drew_for_every_index():
    survey = table(1, 1, [["name", *range(1996, 2004)], ["survey", 5, 6, 6, 5, 6, 7, 7, 5]])
    sheets = takabe({"D25": None}, {"B22": 2, "B24": 5}, indices=survey)
    drawn, pages = run(sheets)
    assert pages[BOOTSTRAP].grid()[3, 1] == "LnCPUE-1-2"
    grids = [*book(sheets), pages[BOOTSTRAP].grid(), pages["bootstrap_indices"].grid()]
    again = read_job(Book.of(grids), {"mode": 1}).assess()
    np.testing.assert_array_equal(again.bootstrap.terminal_F, drawn.bootstrap.terminal_F)


@pytest.mark.parametrize("mode", [3, 4])
def test_catch_rows_are_refitted_and_kept(mode):
    sheets = takabe(model={"B22": mode, "B24": 2}, bootstrap_data=catch_rows([1, 2]) | {"B9": 1})
    np.testing.assert_array_equal(read_job(book(sheets)).catches, [CATCH, 2 * CATCH])
    assessment, pages = run(sheets, seed=3)
    if mode == 3:
        total = assessment.fit.total_N
        np.testing.assert_allclose(assessment.bootstrap.total_N, [total, 2 * total], 1e-6)
        assert BOOTSTRAP not in pages
    else:
        page = pages[BOOTSTRAP]
        assert (page.edit, list(map(str, page.clear)), page.grid().width) == (True, ["A1:V9"], 11)


def test_drawn_catches_go_where_the_macro_reads_them():
    sheets = takabe(bootstrap_data=catch_rows([1, 1, 1]))
    page = catch_edit(read_job(book(sheets)).stock, np.array([CATCH, 2 * CATCH]), book(sheets))
    expected = book({BOOTSTRAP: catch_rows([1, 2])}).sheet(BOOTSTRAP)
    assert page.grid().rows[1:] == expected.rows[1:]
    assert list(map(str, page.clear)) == ["AG1:EC4"]


@pytest.mark.parametrize(
    ("mode", "rows", "words"),
    [
        (3, None, "AG2:CD3 should hold 2 replicates.*holds 0.*draw_catch"),
        (4, catch_rows([1]), "holds 1"),
        (3, catch_rows([1, 1]) | {"AH3": -1}, 'AH3 holds "-1"'),
        (3, catch_rows([1, 1]) | {"ED2": 5}, "other numbers of years"),
        (1, {}, "B2:K3 should hold 2.*mode 2"),
        (1, table(2, 2, [CPUE.tolist()] * 2) | {"C3": None}, "C3 is empty"),
    ],
)
def test_missing_or_bad_rows_stop_the_run_but_not_the_reading(mode, rows, words):
    further = {} if rows is None else {BOOTSTRAP: rows}
    job = read_job(book(takabe(model={"B22": mode, "B24": 2}, **further)))
    with pytest.raises(InputError, match=words):
        job.assess()


def test_b24_may_leave_rows_over_or_be_left_to_the_rows():
    sheets = takabe(model={"B22": 3}, bootstrap_data=catch_rows([1, 2, 3]))
    assert len(read_job(book(sheets)).catches) == 3
    assert "first 2 are used" in str(read_job(book(sheets), {"replicates": 2}).warnings[0])


def test_what_no_sheet_could_hold_is_refused_before_fitting():
    sheets = sheets_of(np.ones((2, 40, 210)).tolist(), [np.linspace(0, 1, 210).tolist()])
    with pytest.raises(InputError, match="17,268 columns"):
        read_job(book(sheets), {"mode": 3}).check()
    with pytest.raises(InputError, match="or fewer"):
        read_job(book(sheets), {"replicates": 100_000}).check()


def test_further_unknowns_and_indices_go_after_the_macro_columns():
    rows = [["name", "oldest_age", *range(1994, 2004)]]
    rows += [[f"up to {a}", a, *(np.sum(AREA["N"][:a], 0) * np.exp(CPUE / 9))] for a in (1, 2, 3)]
    sheets = takabe(indices=table(1, 1, rows))
    page = run(sheets, last_year="all", replicates=3, seed=1)[1]["BootstrapResult"]
    headers = page.grid().rows[9]
    assert headers[2:7] == ["F(4)", "q-1", "q-2", None, "1994(尾数)"]
    assert headers[-6:] == ["F(1)", "F(2)", "F(3)", None, "q-3", "q-4"]
    assert_nothing_overlaps(page)


def test_mode_5_keeps_the_full_fit_and_fills_the_macro_rows():
    pages = run(takabe(model={"B22": 5}))[1]
    np.testing.assert_allclose(block(pages["VPA"], 11, 2, 5, 10), AREA["N"], rtol=5e-4)
    biomass = block(pages["VPA"], 34, 2, 5, 10)
    assert (~np.isnan(biomass)).sum(axis=1).tolist() == [10, 9, 8, 7, 6]
    shorter = sheets_of(CATCH[:, :, :8].tolist(), [CPUE[:8].tolist()], WEIGHT)
    np.testing.assert_allclose(biomass[2, :8], run(shorter)[0].fit.biomass, 1e-6)
    rho = np.mean([biomass[peel, 9 - peel] / biomass[0, 9 - peel] - 1 for peel in range(1, 5)])
    assert block(pages["Retrospective"], 5, 2) == pytest.approx(rho)


@pytest.mark.parametrize("ages", [3, 4, 6, 9])
def test_the_retrospective_rows_are_written_only_where_they_are_free(ages):
    numbers = 1000 * np.exp(-0.7 * np.arange(ages))[:, None] * np.linspace(1, 2, 10)
    sheets = sheets_of([numbers.tolist()], [np.linspace(0, 0.7, 10).tolist()], [1] * ages)
    pages = run(sheets, mode=5, last_year="given", terminal_f=0.4)[1]
    assert_nothing_overlaps(pages["VPA"])
    assert (pages["VPA"].grid()[34, 1] == "Retro-0") == (ages == 4)
    assert "Retrospective" in pages


def test_sheets_that_are_older_than_banners_are_kept_and_marked():
    job = read_job(book(takabe(RETROSPECTIVE={"A1": "Peels", "B5": 0.1})))
    (edit,) = [page for page in stamped(job, [], result_pages(job, job.assess())) if page.edit]
    assert edit.name == "RETROSPECTIVE"
    assert list(edit.grid().filled()) == [(1, 1, "[Earlier run: may be out of date] Peels")]


def test_the_charts_draw_the_results_and_the_record_has_the_warnings():
    assessment, pages = run(takabe(across(34, 2, CPUE.tolist())), replicates=10)
    charts = {c.title: (page, c) for page in map(arranged, pages.values()) for c in page.drawings}
    fit = assessment.fit
    for title, values in (
        ("Biomass", fit.biomass),
        ("Mean F", fit.mean_F),
        ("Index 1", np.exp(CPUE)),
    ):
        page, chart = charts[title]
        y = chart.traces[-1].y
        np.testing.assert_array_equal(block(page, y.top, y.left, y.bottom - y.top + 1), values)
    record = {row[0]: row[1] for row in pages["VPA_record"].grid().rows}
    assert (record["seed"], record["converged"]) == (assessment.settings.seed, "true")
    assert any(f"'{DATA}'!B34:K34" in str(key) for key in record)
    assert "Warnings: 1" in pages["VPA"].grid()[3, 1]
