"""`read` and `run` on xlwings' own Book class, over the model of Excel."""

import pytest
from numpy.testing import assert_array_equal

import xlvpa
from xlvpa.addin.excel.host import windows_engine


@pytest.fixture
def book(xw, excel, takabe_file):
    return xw.Book(impl=windows_engine().Book(excel.open(takabe_file)))


def test_the_cells_are_read_as_they_stand_and_none_is_written(excel, book, takabe_file, tmp_path):
    excel.sheet("data input").Range("F4").Value = 0.3
    sheets = [sheet.name for sheet in book.sheets]
    result = xlvpa.run(book, tmp_path / "out.xlsx")
    assert result.fit.M[0, 0] == 0.3
    assert_array_equal(result.fit.catch, xlvpa.read(takabe_file)[0].catch)
    assert_array_equal(xlvpa.run(tmp_path / "out.xlsx").fit.N, result.fit.N)
    assert [sheet.name for sheet in book.sheets] == sheets


def test_an_error_value_is_no_missing_year(excel, book):
    excel.sheet("data input").Range("D25").Formula = "=1/0"
    with pytest.raises(xlvpa.InputError, match=r"D25.*#DIV/0!"):
        xlvpa.read(book)
