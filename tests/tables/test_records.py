import re

import numpy as np
import pytest

from xlvpa.core import limits
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import CellError, Grid
from xlvpa.spreadsheet.read.delimited import parse_grid
from xlvpa.tables.columns import YEAR, Column, InputTable
from xlvpa.tables.records import find_records

FISH = InputTable(
    "fish",
    Text("Fish", "魚"),
    (
        Column("age", Text("Age", "年齢")),
        Column("length", Text("Length", "体長"), ("tl", "全長")),
        Column("sex", Text("Sex", "性別"), required=False),
    ),
)
WIDE = InputTable("wide", Text("Grades", "銘柄"), (Column("grade", Text("Grade", "銘柄")),))
HEAD, BODY = ["age", "length"], [[1.0, 10.5], [2.0, 1200.0], [3.0, 30.0]]


def found(rows, table=FISH, **keywords):
    return find_records(Grid("S", rows), table, **keywords)


def refusal(rows, column="length", **keywords):
    with pytest.raises(InputError) as raised:
        found(rows).numbers(column, **keywords)
    return raised.value


@pytest.mark.parametrize(
    "rows",
    [
        [HEAD, *BODY],
        [["Length"], ["Survey of 2020", None, "by age"], [], HEAD, *BODY],
        [HEAD, [], BODY[0], [None, " "], *BODY[1:], []],
        [["年齢（歳）", "全長 [mm]"], *BODY],
        [[" ＡＧＥ ", "TL_mm"], *BODY],
        [["Age*", "Length (cm)"], *BODY, ["* from otoliths", " or scales"]],
        [HEAD, ["(歳)", "cm"], *BODY],
        [HEAD, [None, "-"], *BODY],
        [["年齢", "体長"], HEAD, *BODY],
        [HEAD, *BODY[:2], HEAD, BODY[2]],
        [HEAD, *BODY, ["合計", 1240.5], ["Mean", 413.5], [], ["Measured on board"]],
        [[None, *HEAD], *([None, *row] for row in BODY), ["total", 6.0, 1240.5]],
        [HEAD, ["１", "10.5*"], ["2歳", "1,200"], [" 3 ", "３０"]],
        [["Title"], ["age", 1.0, 2.0, 3.0, "計"], ["length", 10.5, 1200.0, 30.0, 1240.5]],
        [["length", None, "age"], *([length, None, age] for age, length in BODY)],
        [[*HEAD, None, "memo"], *BODY, [None, None, None, "check this"]],
    ],
)
def test_a_table_as_people_type_it_reads_like_a_clean_one(rows):
    records = found(rows)
    assert np.c_[records.numbers("age"), records.numbers("length")].tolist() == BODY
    assert records.warnings == ()


def test_every_bad_cell_is_named_with_its_value():
    rows = [["Title"], HEAD, [1.0, "abc"], [2.0, None], [3.0, -1.0], [4.0, CellError("#N/A")]]
    error = refusal(rows, low=0)
    assert [problem.cell for problem in error.problems] == ["B3", "B4", "B5", "B6"]
    assert """'S'!B3 holds "abc". Give a number of 0 or more.""" in str(error)


def test_a_gap_is_a_blank_or_a_mark_but_never_an_error_value():
    values = found([HEAD, [1.0, "NA"], [2.0, None], [3.0, 5.0]]).numbers("length", gaps=True)
    assert np.isnan(values).tolist() == [True, True, False]
    assert refusal([HEAD, [1.0, CellError("#REF!")]], gaps=True).problems[0].cell == "B2"


def test_a_table_on_its_side_names_the_real_cell():
    assert refusal([["age", 1.0, 2.0], ["length", 5.0, "x"]]).problems[0].cell == "C2"


def test_words_between_records_are_a_fault_and_not_skipped():
    assert refusal([HEAD, BODY[0], [], ["females"], BODY[1]], "age").problems[0].cell == "A4"


def test_a_flood_of_bad_cells_is_counted():
    error = refusal([HEAD, *([[1.0, "x"]] * 500)])
    assert len(error.problems) == 31
    assert "470 more" in str(error)


def test_another_table_below_is_not_read_and_is_reported():
    records = found([HEAD, *BODY, [], ["area", "boats"], [7.0, 8.0]])
    assert len(records) == 3
    assert "'S'!A6" in str(records.warnings[0])


@pytest.mark.parametrize(
    "twins",
    [
        ("length", "Length"),
        ("length (mm)", "length (cm)"),
        ("tl", "全長"),
        ("length", "length (cm)"),
    ],
)
def test_two_columns_that_could_be_one_are_refused(twins):
    assert "B1, C1" in str(refusal([["age", *twins], [1.0, 2.0, 3.0]]))


def test_a_missing_column_lists_the_headers_that_are_there():
    assert "no column 'length'. Its headers are: age, size" in str(
        refusal([["age", "size"], *BODY])
    )
    assert "no data" in str(refusal([HEAD]))
    assert "no column 'age', 'length'" in str(refusal([]))


def test_only_a_range_may_lack_its_header():
    assert found(BODY, in_order=True).numbers("length").tolist() == [10.5, 1200, 30]
    assert "no column" in str(refusal(BODY))
    with pytest.raises(InputError, match="no column"):
        found([["size", "years"], *BODY], in_order=True)


def test_an_optional_column_left_blank_is_absent():
    assert not found([[*HEAD, "sex"], *BODY]).has("sex")
    assert found([[*HEAD, "性別"], [1.0, 2.0, 2.0], [1.0, 2.0]]).labels("sex", gaps=True) == [
        "2",
        "",
    ]


@pytest.mark.parametrize(
    "head",
    [
        [["grade", 1.0, 2.0, "3+"]],
        [["Title"], [None, 1.0, 2.0, "3+"]],
        [["銘柄", None, "年齢"], [None, 1.0, 2.0, "3+"]],
    ],
)
def test_a_wide_table_keeps_its_ages_as_headers(head):
    records = found([*head, ["big", 0.0, 2.0, 9.0], ["small", 7.0, 1.0, 0.0]], WIDE)
    assert records.other_headers == ("1", "2", "3+")
    assert records.labels("grade") == ["big", "small"]
    assert records.numbers("3+").tolist() == [9, 0]


@pytest.mark.parametrize("above", [[], [["Title", "2020"], []]])
def test_a_table_may_have_one_column(above):
    assert found([*above, ["grade"], [1.0], [2.0]], WIDE).labels("grade") == ["1", "2"]


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "RECORDS", 2)
    assert "xlvpa takes 2" in str(refusal([HEAD, *BODY]))


LANDED = InputTable(
    "landed",
    Text("Landings", "水揚げ"),
    (YEAR, Column("fleet", Text("Fleet", "漁業"), required=False), Column("catch", Text.of("C"))),
)


@pytest.mark.parametrize(
    ("rows", "total", "warning"),
    [
        ("2001,4,600|2001,5,400|2001,年計,1000", 1000, None),
        ("2001,合計,1000|2001,4,600|2001,5,400", 1000, None),
        ("2001,4,600|2001,5,400|2001,計,1000|2002,年計,900", 1900, None),
        ("2001,4,600|2001,5,400|2001,計,1200", 1000, "A4 is labelled as a total"),
        ("2001,4月,600|2001,5月,400|2001,通年,1000", 1000, "A4 is the sum .* left out"),
        ("2001,4,600|2001,5,400|2001,,1000|2002,4,70|2002,5,50|2002,,120", 1120, "A4, A7"),
        ("2001,4,600|2001,5,300|2001,6,100|2001,13,1000", 2000, "A5 is the sum .* count twice"),
        ("2001,north,600|2001,south,400|2001,both,1000", 2000, "A4 is the sum .* count twice"),
        ("2001,4,600|2001,5,400|2001,6,1000", 2000, None),
        ("2001,a,20|2001,b,30|2001,c,50", 100, None),
        ("2001,4,600|2001,5,400|2001,,70", 1070, None),
    ],
)
def test_a_total_is_known_by_its_label_or_by_its_sum(rows, total, warning):
    records = find_records(parse_grid("S", "year,month,catch\n" + rows.replace("|", "\n")), LANDED)
    assert records.numbers("catch").sum() == total
    assert len(records.warnings) == bool(warning)
    assert not warning or re.search(warning, str(records.warnings[0]))
