import pytest

from xlvpa.spreadsheet.grid import CellError
from xlvpa.tables.typed import is_missing, to_age, to_number, to_year


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("１，２３４．５", 1234.5),
        ("1 234", 1234),
        ("59.77*", 59.77),
        ("59.77※1", 59.77),
        ("59.77¹", 59.77),
        ("59.77¹⁾", 59.77),
        ("△3.5", -3.5),
        ("0,400", 0.4),
        ("1.234,5", 1234.5),
        ("'12", 12),
        ("1e-3", 0.001),
        ("10²", None),
        ("①", None),
        ("1,2,3", None),
        ("about 3", None),
        ("inf", None),
        (True, None),
        (CellError("#N/A"), None),
    ],
)
def test_numbers(typed, number):
    assert to_number(typed) == number


def test_marks_of_a_gap_exclude_errors_and_zero():
    assert all(map(is_missing, [None, " ", "-", "－", "NA", "欠測"]))
    assert not any(map(is_missing, [0.0, "0", CellError("#N/A")]))


@pytest.mark.parametrize(
    "label",
    [1995.0, "1995年", "１９９５年度", "X1995", "1995/96", "平成7年", "H7", "1995*", "1995¹"],
)
def test_years(label):
    assert to_year(label) == 1995


def test_ages():
    assert [to_age(label) for label in (0.0, "0歳", "age-1")] == [
        (0, False),
        (0, False),
        (1, False),
    ]
    assert {to_age(label) for label in ("5+", "５歳以上", "5+歳")} == {(5, True)}
    assert {to_age(label) for label in ("計", 1995.0, 0.5, -1.0, "-1")} == {None}
