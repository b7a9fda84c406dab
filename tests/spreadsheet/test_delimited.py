import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.grid import CellError
from xlvpa.spreadsheet.read.delimited import parse_grid, read_grid, read_text

TABLE = [["年齢", 1995, 1996], ["0歳", 1234.5, 0.25], ["1歳以上", 987, 12000]]
PLAIN = "年齢,1995,1996\n0歳,1234.5,0.25\n1歳以上,987,12000\n"


def rows(text):
    return [row for row in parse_grid("a.csv", text).rows if row]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp932", "euc_jp", "utf-16", "utf-16-le", "utf-16-be"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    path = tmp_path / "漁獲.csv"
    path.write_bytes(PLAIN.replace("\n", ending).encode(encoding))
    assert read_text(path) == PLAIN
    assert (read_grid(path).name, read_grid(path).rows) == ("漁獲.csv", TABLE)


@pytest.mark.parametrize(
    ("label", "encoding"),
    [
        ("东海", "gbk"),
        ("부산", "cp949"),
        ("Охотск", "cp1251"),
        ("Белое море", "cp1251"),
        ("ﾀｶﾍﾞ", "cp932"),
    ],
)
def test_a_code_page_that_cannot_be_told_is_refused(tmp_path, label, encoding):
    (tmp_path / "a.csv").write_bytes(f"area,catch\n{label},2\n".encode(encoding))
    with pytest.raises(InputError, match="encoding that cannot be told"):
        read_grid(tmp_path / "a.csv")


def test_western_windows_text(tmp_path):
    (tmp_path / "a.csv").write_bytes("année,région\n1,2\n".encode("cp1252"))
    assert read_grid(tmp_path / "a.csv").rows[0] == ["année", "région"]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", ";"),
        PLAIN.replace(",", ", "),
        PLAIN.replace(",", "   "),
        PLAIN.replace(",", "，"),
        "sep=:\n" + PLAIN.replace(",", ":"),
        "年齢;1995;1996\n0歳;1234,5;0,25\n1歳以上;987;12000\n",
        "年齢;1995;1996\n0歳;1.234,5;0,250\n1歳以上;987;12.000\n",
        "年齢\t1995\t1996\n0歳\t1234,500\t0,250\n1歳以上\t987,000\t12000,000\n",
        "年齢 1995 1996\n0歳 1234,5 0,25\n1歳以上 987 12000\n",
        '年齢,1995,1996\n0歳,"1234,5","0,25"\n1歳以上,987,12000\n',
        '年齢,1995,1996\n0歳,"1,234.5",0.25*\n\n1歳以上,９８７,"12,000"\n',
        "年齢\t1995\t1996\n0歳\t1,234.5\t.25\n1歳以上\t987\t1.2E+04\n",
    ],
)
def test_dialects_give_the_same_table(text):
    assert rows(text) == TABLE


@pytest.mark.parametrize("mark", ["\t", ";"])
def test_spaces_in_headers_and_numbers_do_not_decide_the_delimiter(mark):
    text = "Reading 1,Number of fish\n" + "1,18\n2,1 188\n3,4\n" * 9
    header, first, second, *_ = rows(text.replace(",", mark))
    assert (header, first, len(second)) == (["Reading 1", "Number of fish"], [1, 18], 2)


@pytest.mark.parametrize("sound", [2, 9])
def test_utf_8_with_a_damaged_byte_is_not_read_as_another_encoding(tmp_path, sound):
    damaged = "région,2\n".encode("cp1252")
    (tmp_path / "a.csv").write_bytes(("région,1\n" * sound).encode() + damaged)
    with pytest.raises(InputError, match="corrupt"):
        read_grid(tmp_path / "a.csv")


def test_a_title_does_not_decide_the_delimiter_or_move_the_header():
    assert rows("Catch at age; area 2, in thousands\n" + PLAIN.replace(",", "\t"))[1:] == TABLE
    assert rows("Catch at age\n" + PLAIN)[1:] == TABLE
    assert rows("Natural mortality M\n0,4\n0,35\n0,3\n")[0] == ["Natural mortality M"]


def test_tabs_mixed_with_spaces_and_a_comment():
    text = "# Box 3.8\nlake\t\tregion\tcatch\nMud \t\tNorth   2.21\nPine\tSouth  2.32\n"
    assert rows(text)[:3] == [["# Box 3.8"], ["lake", "region", "catch"], ["Mud", "North", 2.21]]


def test_the_header_of_rs_write_table_stands_over_its_columns():
    assert rows('"X1995" "X1996"\n"0" 1 2\n"1" 3 4\n')[:2] == [[None, "X1995", "X1996"], [0, 1, 2]]


def test_thousands_are_told_from_the_rest_of_the_file():
    assert rows("age\tn\n0\t1,234\n1\t987\n")[1] == [0, 1234]
    assert rows('age,n\n0,"1,234"\n')[1] == [0, 1234]
    assert rows("age;n\n0;1,234\n1;2,5\n")[1] == [0, 1.234]
    assert rows("age;n\n0;1.234\n")[1] == [0, 1.234]


@pytest.mark.parametrize(
    "text",
    [
        "age;n\n0;1,234\n1;2,345\n",
        "age\tn\n0\t1,234\n1\t2,345\n",
        "age;n\n0;1.234\n1;987\n",
        "age;n\n0;1,234\n1;2.5\n2;2,5\n",
    ],
)
def test_a_truly_ambiguous_number_is_named(text):
    with pytest.raises(InputError, match=r"'a.csv'!B2 holds .*thousands or decimals"):
        rows(text)


def test_errors_formulas_and_marks_are_not_numbers():
    assert rows("a,b,c,d\n#DIV/0!,=1+1,NA,1e999\n")[1] == [
        CellError("#DIV/0!"),
        "=1+1",
        "NA",
        "1e999",
    ]


def test_an_unclosed_quote_does_not_swallow_the_data():
    with pytest.raises(InputError, match="row 2 that is never closed"):
        rows('a,b\n"x,1\ny,2\n')


@given(
    st.lists(st.lists(st.floats(-1e9, 1e9), min_size=3, max_size=3), min_size=1, max_size=6),
    st.sampled_from(",\t "),
)
def test_numbers_come_back_exactly(table, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows([list("abc"), *table])
    assert rows(text.getvalue())[1:] == table


def test_the_text_files_of_the_corpus(corpus):
    grids = [read_grid(path) for path in (corpus / "data").glob("*.*")]
    assert len(grids) >= 4
    for grid in grids:
        data = [row for row in grid.rows if row and not str(row[0]).startswith("#")]
        assert {len(row) for row in data} == {grid.width} != {1}
