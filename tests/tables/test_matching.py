import numpy as np
import pytest

from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.read.delimited import parse_grid
from xlvpa.tables.matching import by_age_and_year, series_by_year, spans

AGES, YEARS = [1, 2, 3], [1995, 1996]


def table(text, years=YEARS):
    return by_age_and_year(parse_grid("w", text.replace("|", "\n")), AGES, years).tolist()


@pytest.mark.parametrize(
    "text",
    [
        ",1995,1996|1,10,11|2,20,21|3,30,31",
        "Weights in 1995||,,平成7年,平成8年,計|,,(g),(g)|"
        "x,1歳,10,11,21||,2歳,20,21|,3歳以上,30,31|,計,60,63|*note",
        ",1995,1996|和暦,H7,H8|1,10,11|2,20,21|3,30,31|# note,a,b",
        "1996,1995,age|11,10,1|21,20,2|31,30,3+",
        "age,1996,1995|3+,31,30|1,11,10|2,21,20",
        "title|year,age1,age2,age3,total|1995,10,20,30,60|1996,11,21,31,63|mean,10.5,20.5,30.5",
    ],
)
def test_a_table_is_matched_by_its_labels_wherever_it_stands(text):
    assert table(text) == [[10, 11], [20, 21], [30, 31]]


def test_years_may_be_plain_counts():
    assert table("age,1,2|1,10,11|2,20,21|3,30,31", [1, 2]) == [[10, 11], [20, 21], [30, 31]]


@pytest.mark.parametrize(
    "text",
    [
        "age,w|1,900|2,1990|3,1999",
        ",2023|3+,1999|2,1990|1,900",
        "w,age|900,1|1990,2|1999,3+",
        "age,1,2,3|w,900,1990,1999",
        "w|900|1990|1999",
        "900,1990,1999",
        "updated,45000||,w|1,900|2,1990|+gp,1999|mean,1630",
        "year,2023|age,w|1,900|2,1990|3,1999",
        "年度,,2023|age,w|1,900|2,1990|3,1999",
    ],
)
def test_a_list_by_age_even_if_its_values_look_like_years(text):
    assert table(text) == [[900, 900], [1990, 1990], [1999, 1999]]


@pytest.mark.parametrize("text", ["0.4", "M|0.4", "M,0.4"])
def test_one_number(text):
    assert table(text) == [[0.4, 0.4]] * 3


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",1996,1997|1,1,1|2,1,1|3,1,1", r"years of 'w' \(1996-1997\).*lacks 1995 and it has 1997"),
        (",1995,1996|0,1,1|1,1,1|2,1,1", r"ages of 'w'.*lacks 3 and it has 0"),
        ("age,w|0,5|1,7|2,9", r"ages of 'w'.*lacks 3 and it has 0"),
        (",1995,1996|1,1,1|2,1,1|2,1,1", "A4 .*appears twice"),
        (",1995,1996,1996|1,1,1,1|2,1,1,1|3,1,1,1", "D1 .*appears twice"),
        (",1995,1996,l997|1,1,1,1|2,1,1,1|3,1,1,1", "D1 .*A year"),
        (",1995,1996|1,1,1|2,1,1|3,1,1|,1,1", "A5 is empty. An age"),
        (",1995,1996|1,1,|2,1,|3,1,", "C2 is empty"),
        ("age,w|1,|2,|3,", "a value beside each of the 3 ages"),
        ("0.4|0.3", "a value beside each of the 3 ages"),
        ("age,w|1,0.4|2,|3,", "B3 is empty"),
        ("age,w|1,0.4", "ages|a value beside"),
    ],
)
def test_nothing_is_matched_by_position_or_guessed(text, words):
    with pytest.raises(InputError, match=words):
        table(text)


def test_all_bad_cells_are_named_at_once():
    with pytest.raises(InputError) as caught:
        table(",1995,1996|1,-1,1|2,1,x|3,#REF!,1")
    assert [problem.cell for problem in caught.value.problems] == ["B2", "C3", "B4"]


def series(text):
    return dict(series_by_year(parse_grid("i", text.replace("|", "\n")), [1995, 1996, 1997]))


def test_series_may_cover_fewer_years_or_one_more():
    np.testing.assert_equal(series(",1996,1997,1998|a,1*,-,"), {"a": [np.nan, 1, np.nan]})
    np.testing.assert_equal(series("year,a|1995,2|1998,3"), {"a": [2, np.nan, np.nan, 3]})
    with pytest.raises(InputError, match="it has 1994, 1999"):
        series(",1994,1995,1999|a,1,1,1")


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        (",l995,1996,1997|a,1,2,3", "B1"),
        ("l995,1996,1997|5,6,7", "A1"),
        ("year,a|1095,5|1996,6|1997,7", "A2"),
        ("a,year|5.5,1995|6,1996|9,1997", "A2"),
    ],
)
def test_numbers_before_the_years_of_a_series_are_named(text, cell):
    with pytest.raises(InputError) as caught:
        series(text)
    assert [problem.cell for problem in caught.value.problems] == [cell]


def test_a_series_called_total_is_dropped_only_if_it_is_one():
    assert list(series(",1995,1996|a,1,2|b,3,|計,4,|mean,2,2")) == ["a", "b"]
    assert list(series(",1995,1996|全体,5,7|a,1,2")) == ["全体", "a"]
    assert list(series(",1995,1996|total,5,7")) == ["total"]


def test_spans():
    assert spans([2001, 1995, 1996, 1997]) == "1995-1997, 2001"
