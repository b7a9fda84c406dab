"""However a table is spelt and laid out, every way into xlvpa reads the same numbers from it."""

import csv
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import macro_workbook
from tests.addin.calling import cells
from tests.convert.layouts import BARE, CATCH, TITLE, YEARS, flipped, only, sheet
from xlvpa.addin.functions.ranges import read_ranges
from xlvpa.analyses.ageing import age_samples
from xlvpa.analyses.ageing.counts import read_tally
from xlvpa.analyses.by_age import read_by_age
from xlvpa.analyses.models import catch_curve
from xlvpa.analyses.request import make_request
from xlvpa.assessment.opening import open_job
from xlvpa.core.errors import InputError
from xlvpa.tables.records import find_records
from xlvpa.workbook.inputs.job import read_job

YEAR_STYLES = {
    "1995": YEARS,
    "1995年": [f"{y}年" for y in YEARS],
    "1995年度": [f"{y}年度" for y in YEARS],
    "full width": [str(y).translate({48 + d: 0xFF10 + d for d in range(10)}) for y in YEARS],
    "X1995": [f"X{y}" for y in YEARS],
    "FY1995": [f"FY{y}" for y in YEARS],
    "平成7年": [f"平成{y - 1988}年" for y in YEARS],
    "H7": [f"H{y - 1988}" for y in YEARS],
    "H7, 8, 9": ["H7", *range(8, 15)],
    "1995, 96": [1995, 96, 97, 98, 99, 2000, "01", "02"],
    "1995/96": [f"{y}/{(y + 1) % 100:02}" for y in YEARS],
    "1995-96": [f"{y}-{(y + 1) % 100:02}" for y in YEARS],
    "1995/1996": [f"{y}/{y + 1}" for y in YEARS],
    "1995(H7)": [f"{y}(H{y - 1988})" for y in YEARS],
    "'95": [f"'{y % 100:02}" for y in YEARS],
    "footnotes": ["1995 (partial)", *YEARS[1:-2], "2001*", "2002(暫定)"],
    "dates": [(date(y, 4, 1) - date(1899, 12, 30)).days for y in YEARS],
    "dates as text": [f"{y}/4/1" for y in YEARS],
}
AGE_STYLES = {
    "4": BARE,
    "4+": [0, 1, 2, 3, "4+"],
    "4歳以上": ["0歳", "1歳", "2歳", "3歳", "4歳以上"],
    "age4": [f"age{age}" for age in BARE],
    "当歳": ["当歳", "1歳", "2歳", "3歳", "4歳"],
    "+gp": [0, 1, 2, 3, "+gp"],
    "≧4": [0, 1, 2, 3, "≧4"],
    "4 and older": [0, 1, 2, 3, "4 and older"],
}
TOTALS = ["Total", "Subtotal", "Total:", "All ages", "合計", "総合計", "累計", "年計", "全体"]
HEADERS = [("year", "age"), ("漁期", "年齢"), ("漁獲年", "年令"), ("Year", "Age (yr)")]


def crossed(years=YEARS, ages=BARE, total=None, corner="age"):
    rows = [[corner, *years], *([a, *row] for a, row in zip(ages, CATCH.tolist(), strict=True))]
    return rows + [[total, *CATCH.sum(axis=0).tolist()]] * bool(total)


def downwards(**style):
    return flipped(crossed(**style, corner="year"))


def listed(years=YEARS, ages=BARE, total=None, headers=HEADERS[0]):
    rows = [[*headers, "尾数"]]
    for year, catches in zip(years, CATCH.T.tolist(), strict=True):
        rows += [[year, age, catch] for age, catch in zip(ages, catches, strict=True)]
        rows += [[year, total, sum(catches)]] * bool(total)
    return rows


def from_sheet(rows, folder):
    weights = macro_workbook.table(1, 1, rows)
    sheets = macro_workbook.sheets_of([CATCH.tolist()], [], first_year=1995, first_age=0)
    job = read_job(macro_workbook.book(sheets | {"stock_weight": weights}), {"last_year": "mean"})
    return job.stock.ages, job.stock.years, job.stock.weight


def from_csv(rows, folder):
    with (folder / "caa.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    (folder / "M.csv").write_text("0.4")
    stock = open_job(folder, {}).stock
    return stock.ages, stock.years, stock.catch


def from_range(rows, folder):
    stock = read_ranges({"catch": cells(rows), "M": cells([[0.4]])}).stock
    return stock.ages, stock.years, stock.catch


def from_analysis(rows, folder):
    table = read_by_age(find_records(sheet(A1=rows), catch_curve.COUNTS), "count")
    return table.ages, table.years, table.values


def from_samples(rows, folder):
    tables = {age_samples.SAMPLES.sheet: sheet(A1=rows)}
    request = make_request(age_samples.ANALYSIS, tables=tables, ranges=False)
    tally = read_tally(request, age_samples.SAMPLES, "age")
    (ages, row), (years, column) = (
        np.unique(tally.keys[key], return_inverse=True) for key in ("age", "year")
    )
    counts = np.zeros((len(ages), len(years)))
    np.add.at(counts, (row, column), tally.counts)
    return ages, years, counts


def from_convert(rows, folder):
    catch = only(sheet(TITLE, A1=rows)).catch
    return catch.ages, catch.years, catch.values


READERS = [from_sheet, from_csv, from_range, from_analysis]
WAYS_IN = [*READERS, from_samples, from_convert]


def assert_read_by(ways, rows, folder):
    for way in ways:
        ages, years, values = way(rows, folder)
        assert (list(ages), list(years)) == (BARE, YEARS), way.__name__
        np.testing.assert_array_equal(values, CATCH, err_msg=way.__name__)


SPELLINGS = {
    **{name: {"years": years} for name, years in YEAR_STYLES.items()},
    **{name: {"ages": ages} for name, ages in AGE_STYLES.items()},
    **{total: {"total": total} for total in TOTALS},
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_reads_alike_by_every_way_in(spelling, tmp_path):
    for layout in (crossed, downwards, listed):
        assert_read_by(WAYS_IN, layout(**SPELLINGS[spelling]), tmp_path)


@pytest.mark.parametrize("headers", HEADERS)
def test_every_header_of_a_list_reads_alike(headers, tmp_path):
    assert_read_by(WAYS_IN, listed(headers=headers), tmp_path)


@st.composite
def layouts(draw):
    def one(choices):
        return draw(st.sampled_from(list(choices)))

    style = {"years": one(YEAR_STYLES.values()), "ages": one(AGE_STYLES.values())}
    rows = one([crossed, downwards, listed])(**style, total=one([None, *TOTALS]))
    if len(rows[0]) > 3 and draw(st.booleans()):
        rows = [[*rows[0], "合計"], *([*row, sum(row[1:])] for row in rows[1:])]
    above = one([[], [[TITLE]], [["Table 3. Catch at age, 1995-2002"], ["(単位: 千尾)"], []]])
    below = one([[], [["* provisional"]], [[], ["出典: 県の統計"]]])
    rows = [[]] * one(range(3)) + above + rows + below
    margin, width = [None] * one(range(3)), max(map(len, rows))
    return [[*margin, *row, *[None] * (width - len(row))] for row in rows]


@settings(max_examples=40)
@given(layouts())
def test_a_catch_in_any_ordinary_layout_is_read_back(tmp_path_factory, rows):
    assert_read_by(WAYS_IN, rows, tmp_path_factory.mktemp("stock"))


def relabelled(rows, row, column, label):
    rows[row][column] = label
    return rows


@pytest.mark.parametrize("way", READERS)
@pytest.mark.parametrize("turn", [list, flipped])
@pytest.mark.parametrize(
    ("row", "column", "label"),
    [(0, 1, 1095), (0, 8, 1002), (0, 1, "l995"), (0, 1, None), (1, 0, "young"), (5, 0, "old")],
)
def test_an_odd_label_is_named_at_either_end(way, turn, row, column, label, tmp_path):
    with pytest.raises(InputError, match=f'holds "{label}"' if label else "is empty"):
        way(turn(relabelled(crossed(), row, column, label)), tmp_path)


@pytest.mark.parametrize("way", [from_csv, from_range, from_analysis])
@pytest.mark.parametrize(
    "rows",
    [
        crossed(total=5),
        listed(total="5+"),
        [[*row, sum(row[1:]) if at else 2003] for at, row in enumerate(crossed())],
    ],
)
def test_a_total_labelled_as_an_age_or_a_year_is_refused(way, rows, tmp_path):
    with pytest.raises(InputError, match=r"sums? of (all )?the others"):
        way(rows, tmp_path)


def test_a_total_in_a_range_without_labels_is_refused():
    with pytest.raises(InputError, match=r"'s'!B7:I7 are the sums"):
        from_range([*CATCH.tolist(), CATCH.sum(axis=0).tolist()], None)


@pytest.mark.parametrize("way", [from_sheet, from_csv, from_range])
def test_a_list_names_what_it_lacks_or_has_too_much_of(way, tmp_path):
    rows = listed()
    for faulty, words in (
        (rows[:7] + rows[8:], "no row for age 1 in 1996"),
        ([*rows, rows[3]], "earlier row has the same labels"),
        ([[*row, "w" if row is rows[0] else 1.5] for row in rows], "just one column of values"),
    ):
        with pytest.raises(InputError, match=words):
            way(faulty, tmp_path)


def test_a_list_may_give_each_year_once(tmp_path):
    rows = [[None if row[1] in (1, 2, 3, 4) else row[0], *row[1:]] for row in listed()]
    assert_read_by([*READERS, from_convert], rows, tmp_path)
