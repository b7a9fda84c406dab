import numpy as np
import openpyxl
import pytest

from tests.stocks import simulate
from xlvpa.assessment.opening import open_job
from xlvpa.core.errors import InputError
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.spreadsheet.grid import Book, Grid
from xlvpa.spreadsheet.page import Formula, Page
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.add_year import next_year_pages
from xlvpa.workbook.inputs import bootstrap_data
from xlvpa.workbook.inputs.pages import input_pages
from xlvpa.workbook.layout import Layout

SETTINGS = Settings(last_year="ratio")
TABLES = ("M", "weight", "catch_weight", "maturity")


def stock_of(years, first_year=2001):
    """The first years of one stock that has every kind of table."""
    full = simulate(np.random.default_rng(1), ages=5, years=12, noise=0.1)[0]
    drift = np.linspace(1, 0.9, 12)
    cut = np.s_[..., :years]
    variance = np.full(years, 0.02)
    return Stock(
        np.array([0.3 * full.catch, 0.7 * full.catch])[cut],
        (full.M * drift)[cut],
        first_year=first_year,
        weight=(full.weight * drift)[cut],
        catch_weight=(1.1 * full.weight * drift)[cut],
        maturity=(full.maturity * drift)[cut],
        effort=drift[cut],
        indices=[
            Index(full.indices[2].log_values[cut], logged=True, fleet=1, variance=variance),
            Index(full.indices[1].log_values[cut], logged=True, fleet=2),
            full.indices[0].replace(values=full.indices[0].values[cut], variance=variance),
        ],
    )


def saved(path, stock, *pages, settings=SETTINGS):
    write_workbook(path, [*input_pages(stock, settings), *pages])
    return path


def edit(sheet, row, column, value):
    page = Page(sheet, edit=True)
    page.put(row, column, value)
    return page


def flagged(sheet):
    cells = (cell for row in sheet.iter_rows() for cell in row)
    return [cell for cell in cells if cell.fill.fgColor.rgb == "FFFFD9B3"]


def fill_in(path, stock):
    """Type the last year of `stock` into the orange cells, as a user would."""
    book, pages = openpyxl.load_workbook(path), input_pages(stock, SETTINGS)
    for grid in (page.grid() for page in pages):
        for cell in flagged(book[grid.name]):
            cell.value = grid[cell.row, cell.column]
    book.save(path)


def assert_same(found, expected):
    for name in ("fleet_catch", "years", "effort", *TABLES):
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), rtol=1e-14)
    for one, other in zip(found.indices, expected.indices, strict=True):
        np.testing.assert_allclose(one.values, other.values, rtol=1e-14)
        np.testing.assert_equal(one.variance, other.variance)


@pytest.mark.parametrize("first_year", [2001, 1])
def test_filling_the_flagged_cells_gives_the_longer_stock(xlvpa, tmp_path, first_year):
    source = saved(tmp_path / "in.xlsx", stock_of(11, first_year))
    before, target = source.read_bytes(), tmp_path / f"in.{first_year + 11}.xlsx"
    ran = xlvpa("add-year", source)
    assert (ran.status, ran.err, source.read_bytes()) == (0, "", before)
    assert ran.out.count("values of the year before") == len(TABLES)

    book = openpyxl.load_workbook(target)
    for sheet, count in (("data input", 2 * 5 + 3), ("indices", 2), ("effort", 1)):
        assert [cell.value for cell in flagged(book[sheet])] == [None] * count
    carried = [cell.value for cell in flagged(book["stock_weight"])]
    assert carried == stock_of(11).weight[:, -1].tolist()
    unfilled = xlvpa("check", target)
    assert unfilled.status == 2
    assert "'data input'!M20:M24 is empty" in unfilled.err

    fill_in(target, stock_of(12, first_year))
    assert_same(open_job(target).stock, stock_of(12, first_year))


def test_the_yearly_routine(xlvpa, tmp_path):
    assert xlvpa("run", saved(tmp_path / "aji.2011.xlsx", stock_of(11)), "--audit").status == 0
    last_year, book = tmp_path / "aji.2011.result.xlsx", tmp_path / "aji.2012.xlsx"
    assert xlvpa("add-year", last_year).status == 0
    fill_in(book, stock_of(12))
    now = xlvpa("run", book, "--json").json
    assert now["years"][-1] == 2012
    assert xlvpa("report", tmp_path / "aji.2012.result.xlsx", "--previous", last_year).status == 0

    then = xlvpa("run", tmp_path / "aji.2011.xlsx", "--json", "-o", tmp_path / "x.xlsx").json
    biomass, ssb = (now[key][-2] / then[key][-1] - 1 for key in ("biomass", "ssb"))
    recruits = now["N"][0][-2] / then["N"][0][-1] - 1
    F = np.max(now["F"], axis=0)[-2] / np.max(then["F"], axis=0)[-1] - 1
    assert (
        f"for 2011 changed thus: biomass {biomass:+.1%}, spawning biomass {ssb:+.1%}, "
        f"recruitment {recruits:+.1%}, F {F:+.1%}."
    ) in (tmp_path / "aji.2012.report.html").read_text(encoding="utf-8")


def test_formulas_and_other_sheets_are_kept(xlvpa, tmp_path):
    own = Page("memo")
    own.put(1, 1, Formula("='data input'!B20*2", 1.0))
    cpue = edit("data input", 25, 2, Formula("=LN(20)", np.log(20)))
    source = saved(tmp_path / "in.xlsx", stock_of(11), own, cpue)
    assert xlvpa("add-year", source, "-o", tmp_path / "out.xlsx").err == ""
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert (book["memo"]["A1"].value, book["data input"]["B25"].value) == (
        "='data input'!B20*2",
        "=LN(20)",
    )


def test_every_cell_in_the_way_is_named_and_nothing_is_written(xlvpa, tmp_path):
    theirs = edit("data input", 21, 13, "memo"), edit("maturity", 5, 13, "備考")
    ran = xlvpa("add-year", saved(tmp_path / "in.xlsx", stock_of(11), *theirs))
    assert ran.status == 2
    assert "'data input'!M21 holds \"memo\"" in ran.err
    assert "'maturity'!M5" in ran.err
    assert [path.name for path in tmp_path.iterdir()] == ["in.xlsx"]


def test_neither_the_input_nor_an_earlier_output_is_overwritten(xlvpa, tmp_path):
    source = saved(tmp_path / "in.xlsx", stock_of(11))
    (tmp_path / "in.2012.xlsx").write_bytes(b"typed")
    assert xlvpa("add-year", source).status == xlvpa("add-year", source, "-o", source).status == 2
    assert (tmp_path / "in.2012.xlsx").read_bytes() == b"typed"


def book_of(stock, *grids, settings=SETTINGS):
    return Book.of([*(page.grid() for page in input_pages(stock, settings)), *grids])


def test_years_down_in_japanese_eras_and_lists_by_age():
    rows = [["年", *(f"{age}歳" for age in range(5))]]
    rows += [[f"平成{year}年", *["０．２５"] * 5] for year in range(13, 24)]
    stock = stock_of(11).replace(maturity=[0, 0.5, 1, 1, 1])
    pages = next_year_pages(book_of(stock, Grid("natural_mortality", rows)))
    grids = {page.name: page.grid() for page in pages}
    assert grids["natural_mortality"].rows[12] == [2012, *[0.25] * 5]
    assert "maturity" not in grids


def test_a_younger_plus_group_goes_on_and_dated_settings_are_named():
    catch, notes = stock_of(11).fleet_catch.copy(), []
    catch[:, 4, 8:] = np.nan
    book = book_of(stock_of(11).replace(catch=catch), settings=Settings(next_recruitment=5))
    grid = next_year_pages(book, notes)[0].grid()
    assert [grid[row, 13] for row in range(19, 25)] == [2012, None, None, None, None, "NA"]
    assert "Review next_recruitment" in notes[0].en


def test_a_year_with_indices_alone_must_get_its_catch():
    catch, notes = stock_of(11).fleet_catch.copy(), []
    catch[:, :, -1] = np.nan
    shorter = Grid("maturity", [["age", *range(2001, 2011)], *([a, *[0.5] * 10] for a in range(5))])
    pages = next_year_pages(book_of(stock_of(11).replace(catch=catch), shorter), notes)
    assert "2011 has no catch yet" in notes[0].en
    grid = next(page for page in pages if page.name == "maturity").grid()
    assert [row[11:] for row in grid.rows[:2]] == [[2011, 2012], [0.5, 0.5]]


def test_replicates_move_to_their_new_addresses(xlvpa, tmp_path):
    old, new, rng = stock_of(11), stock_of(12), np.random.default_rng(2)
    logs = np.array([index.log_values for index in new.indices]) + rng.normal(0, 0.1, (3, 3, 12))
    catches = new.fleet_catch * rng.uniform(0.9, 1.1, (3, 2, 5, 12))
    pages = bootstrap_data.index_pages(None, old, Layout.of(old), logs[..., :11])
    source = saved(
        tmp_path / "in.xlsx", old, *pages, bootstrap_data.catch_edit(old, catches[..., :11])
    )
    ran, target = xlvpa("add-year", source), tmp_path / "in.2012.xlsx"
    assert "The replicates in 'bootstrap_data' move" in ran.out

    book, layout = read_book(target), Layout.of(new)
    needed = new.replace(
        catch=np.where(new.years < 2012, new.fleet_catch, np.nan),
        indices=[
            index.replace(values=np.append(index.values, np.nan), variance=None)
            for index in old.indices
        ],
    )
    found = bootstrap_data.read_log_indices(book, needed, layout, 3)
    np.testing.assert_array_equal(found[..., :11], logs[..., :11])
    found = bootstrap_data.read_catches(book, needed, layout, 3)
    np.testing.assert_array_equal(found[..., :11], catches[..., :11])

    fill_in(target, new)
    assert [
        xlvpa("run", target, "--set", f"mode={m}", "--set", "replicates=3").status
        for m in (1, 2, 3)
    ] == [2, 0, 2]


def test_a_note_where_the_replicates_must_go_is_refused():
    stock = stock_of(11)
    page = bootstrap_data.catch_edit(stock, stock.fleet_catch[None])
    page.put(2, bootstrap_data.catch_area(Layout.of(stock), 2, 1).right + 3, "memo")
    with pytest.raises(InputError, match="memo"):
        next_year_pages(book_of(stock, page.grid()))
