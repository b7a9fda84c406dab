import numpy as np
import pytest

from tests.macro_workbook import AREA, DATA, MODEL, THESIS, across, book, sheets_of, table, takabe
from xlvpa.core.errors import InputError
from xlvpa.core.text import speaking
from xlvpa.spreadsheet.grid import CellError, address, position
from xlvpa.workbook.inputs.cpue_edit import cpue_edit
from xlvpa.workbook.inputs.job import read_job

CATCH = np.array(list(AREA["catch"].values()))
CPUE = AREA["ln_cpue"]["bulk net"]
WIDE = str.maketrans("0123456789.,", "０１２３４５６７８９．，")


def problems(sheets):
    with pytest.raises(InputError) as caught:
        read_job(book(sheets))
    return caught.value.problems


def cells_named(sheets):
    return [problem.cell for problem in problems(sheets)]


def warnings(sheets):
    return " ".join(map(str, read_job(book(sheets)).warnings))


def test_a_workbook_with_no_labels_is_read_by_address():
    job = read_job(book(takabe()))
    stock, (index,) = job.stock, job.stock.indices
    np.testing.assert_array_equal(stock.fleet_catch, CATCH)
    np.testing.assert_array_equal(index.values, CPUE)
    np.testing.assert_allclose(stock.weight[:, 0] * 1e6, AREA["weight_g"])
    assert (stock.first_year, stock.first_age, stock.M[0, 0]) == (1994, 1, THESIS["M"])
    assert (index.logged, index.fleet, job.warnings) == (True, 1, ())


@pytest.mark.parametrize("typed", [str, lambda x: f" {x:,} ", lambda x: f"{x:,}".translate(WIDE)])
def test_numbers_typed_as_text_and_odd_sheet_names_read_the_same(typed):
    clean = takabe()
    names = {DATA: " Ｄａｔａ＿Input ", MODEL: "MODEL INFO"}
    odd = {names[n]: {cell: typed(x) for cell, x in cells.items()} for n, cells in clean.items()}
    job, expected = read_job(book(odd)), read_job(book(clean))
    assert job.settings == expected.settings
    for name in ("fleet_catch", "weight", "M", "years"):
        np.testing.assert_array_equal(getattr(job.stock, name), getattr(expected.stock, name))


@pytest.mark.parametrize("gap", [None, "-", "NA", "－", " "])
def test_a_blank_cpue_is_a_missing_year(gap):
    values = read_job(book(takabe({"D25": gap}))).stock.indices[0].values
    assert np.flatnonzero(np.isnan(values)).tolist() == [2]


def test_every_bad_cell_is_named_at_once():
    data = {"C21": -5, "D22": "many", "E30": None, "F31": CellError("#REF!"), "F4": None}
    data |= {"B4": "x", "G25": CellError("#NUM!"), "F12": None}
    found = problems(takabe(data, {"B22": 7, "B13": 3}))
    assert {(p.sheet, p.cell) for p in found} == {(DATA, cell) for cell in data} | {
        (MODEL, "B22"),
        (MODEL, "B13"),
    }
    negative = next(p for p in found if p.cell == "C21")
    assert str(negative).startswith("'data input'!C21 holds \"-5\". Give the catch")
    with speaking("ja"):
        assert "漁獲尾数" in str(negative)


@pytest.mark.parametrize("name", [DATA, MODEL])
def test_a_missing_sheet_is_named(name):
    sheets = takabe()
    del sheets[name]
    assert [f"no sheet '{name}'" in str(problem) for problem in problems(sheets)] == [True]


@pytest.mark.parametrize(
    ("cell", "size"),
    [("D4", 9), ("D4", 11), ("D4", 40), ("D6", 4), ("D6", 6), ("B8", 1), ("B8", 3), ("C8", 2)],
)
@pytest.mark.parametrize("weights", [True, False])
def test_a_size_that_disagrees_with_the_tables_is_named(cell, size, weights):
    blank = {} if weights else table(11, 6, [[None]] * 5)
    assert any(cell in str(problem) for problem in problems(takabe({cell: size} | blank)))


def test_an_age_typed_below_the_table_is_an_error():
    sheets = sheets_of([CATCH[0, :4].tolist()], [])
    sheets[DATA] |= across(23, 2, CATCH[0, 4].tolist())
    assert ["D6" in str(problem) for problem in problems(sheets)] == [True]


def test_a_row_of_years_is_not_taken_for_a_catch():
    assert cells_named(takabe(across(20, 2, range(1994, 2004)))) == ["B20"]


@pytest.mark.parametrize(("cell", "size"), [("D6", 101), ("D4", 501), ("B8", 51), ("D6", 2)])
def test_sizes_past_the_limits_are_refused(cell, size):
    assert cells_named(takabe({cell: size})) == [cell]


def test_totals_and_notes_around_the_tables_are_left_alone():
    around = table(20, 12, CATCH[0].sum(axis=1)[:, None].tolist()) | {"L30": "estimated"}
    around |= across(34, 2, CATCH[1].sum(axis=0).tolist()) | table(38, 2, CATCH.sum(0).tolist())
    assert warnings(takabe(around | {"C11": "anything", "C12": 1e-3})) == ""


def test_a_rounded_total_is_known_by_its_label():
    assert warnings(takabe({"L19": "合計", "L20": 1e6, "A34": "Total", "B34": 2e4})) == ""


def test_an_inserted_row_is_named_as_a_cause():
    sheets = takabe()
    sheets[DATA] |= table(29, 2, [[None] * 10, *CATCH[1].tolist()])
    assert any("inserted" in str(problem) for problem in problems(sheets))


def test_many_fleets_with_few_ages_ignore_the_starting_values_that_run_into_the_tables():
    catches = [(CATCH[0, :3] + fleet).tolist() for fleet in range(6)]
    sheets = sheets_of(catches, [CPUE] * 6, [1, 2, 3])
    sheets[DATA] |= table(11, 3, [[0.5]] * 7)
    np.testing.assert_array_equal(read_job(book(sheets)).stock.fleet_catch, catches)


def test_a_last_year_may_have_a_cpue_and_no_catch():
    assert read_job(book(takabe({"D4": 11, "L25": 8.9}))).stock.catch_years == 10
    assert "L29" in cells_named(takabe({"D4": 11, "L25": 8.9} | table(20, 12, [[9]] * 5)))


def test_a_younger_plus_group_may_be_blank_but_one_forgotten_cell_may_not():
    early = dict.fromkeys(("B24", "C24", "B33", "C33"))
    assert np.isnan(read_job(book(takabe(early))).stock.catch).sum() == 2
    assert cells_named(takabe({"B24": None, "B33": None})) == ["B24", "B33"]
    assert cells_named(takabe({"B24": None, "C24": None})) == ["B24", "C24"]


def test_weights_may_be_absent_altogether():
    assert "no biomass" in warnings(takabe(table(11, 6, [[None]] * 5)))


def test_the_variance_row_is_needed_only_for_weighting():
    variance = across(26, 2, [0.1] * 10)
    job = read_job(book(takabe(variance, {"B10": 2})))
    assert job.stock.indices[0].variance.tolist() == [0.1] * 10
    assert cells_named(takabe(variance | {"D26": 0, "E26": None}, {"B10": 2})) == ["D26", "E26"]
    assert cells_named(takabe({}, {"B10": 2})) == ["B26"]
    assert warnings(takabe(variance | {"D25": None, "D26": None}, {"B10": 2})) == ""
    assert read_job(book(takabe({"B26": "old note"}))).stock.indices[0].variance is None


@pytest.mark.parametrize("raw", [np.exp(CPUE), np.exp(CPUE) / 500])
def test_a_cpue_that_was_not_logged_gets_a_warning(raw):
    assert "B25:K25 runs from" in warnings(takabe(across(25, 2, raw.tolist())))


def test_a_cpue_left_out_by_c8_and_years_that_contradict_b4_get_warnings():
    assert "B34:K34 are not used" in warnings(takabe(across(34, 2, CPUE)))
    assert "B19 is labelled 1995" in warnings(takabe(across(19, 2, range(1995, 2005))))


def test_a_standardised_cpue_is_placed_by_year():
    page = cpue_edit(book(takabe()), 2, np.array([1993, 1995]), np.array([1, 2]), np.array([3, 4]))
    filled = {(row, column): value for row, column, value in page.grid().filled()}
    assert filled == {(34, 3): 2, (35, 3): 4, (8, 3): 2}
    assert list(map(str, page.clear)) == ["B34:K34", "B35:K35"]
    with pytest.raises(InputError, match="from 1 to 1"):
        cpue_edit(book(takabe({"C8": 0})), 2, np.array([1995]), np.array([1.0]))


@pytest.mark.parametrize(("year", "age"), [("1994年", "1歳"), ("平成6年", "age 1")])
def test_the_first_year_and_age_may_be_typed_as_labels(year, age):
    sheets = takabe()
    sheets[DATA] |= {"B4": year, "B6": age}
    stock = read_job(book(sheets)).stock
    assert (stock.first_year, stock.first_age) == (1994, 1)


def shifted(first_row, down, right):
    sheets = takabe(across(19, 2, range(1994, 2004)))
    places = {position(cell): value for cell, value in sheets[DATA].items()}
    cells = {address(r + down * (r >= first_row), c + right): x for (r, c), x in places.items()}
    return sheets | {DATA: cells}


@pytest.mark.parametrize(
    ("shift", "words"),
    [
        ((1, 2, 0), "2 row(s) and 0 column(s): what belongs in B4 is in B6"),
        ((1, 3, 2), "3 row(s) and 2 column(s): what belongs in B4 is in D7"),
        ((1, 0, 1), "0 row(s) and 1 column(s): what belongs in B4 is in C4"),
        ((5, 1, 0), "1 row(s) and 0 column(s): what belongs in B6 is in B7"),
        ((7, 1, 0), "1 row(s) and 0 column(s): what belongs in B8 is in B9"),
        ((17, 1, 0), "the table is 1 row(s) too low"),
        ((22, 1, 0), "B22:K22 is empty. The catch in numbers belongs there"),
    ],
)
def test_a_shift_of_the_sheet_is_named(shift, words):
    with speaking("en"):
        assert words in " ".join(map(str, problems(shifted(*shift))))


def test_a_fault_in_the_sizes_is_no_shift():
    assert cells_named(takabe({"D6": "five"})) == ["D6"]


@pytest.mark.parametrize("label", ["19g5", 19955, CellError("#REF!")])
def test_a_garbled_year_is_named(label):
    with speaking("en"):
        said = warnings(takabe(across(19, 2, range(1994, 2004)) | {"C19": label}))
    assert f"C19 is labelled {label}, but by B4 that column is 1995" in said


@pytest.mark.parametrize("labels", [[1994, *range(95, 100), 0, 1, 2, 3], range(1, 11)])
def test_short_years_and_counts_are_not_garbled(labels):
    assert warnings(takabe(across(19, 2, labels))) == ""
