import struct
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from msoffcrypto.format import ooxml
from python_calamine import CalamineWorkbook

from tests.spreadsheet import samples
from xlvpa.core import limits
from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.formulas.tokens import shifted, tokens
from xlvpa.spreadsheet.grid import CellError
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.read.ods import excel_formula

EXPECTED = {
    (3, 2): "漁獲 =1+1",
    (3, 3): 0.1,
    (3, 4): -1200.0,
    (3, 6): True,
    (5, 2): CellError("#DIV/0!"),
    (5, 3): CellError("#N/A"),
    (5, 4): 36526.5,
    (5, 5): 0.2,
}
UNCALCULATED = CellError("#UNCALCULATED!")


def filled(path, sheet="data"):
    return {(row, column): value for row, column, value in read_book(path).sheet(sheet).filled()}


@pytest.fixture
def mixed(tmp_path):
    path = tmp_path / "資源 評価.xlsx"
    with xlsxwriter.Workbook(path) as workbook:
        workbook.add_worksheet("first")
        sheet = workbook.add_worksheet("Data ")
        sheet.write_row("B3", ["漁獲 =1+1", 0.1, -1200, None, True])
        sheet.write_formula("B5", "=1/0", None, "#DIV/0!")
        sheet.write_formula("C5", "=NA()", None, "#N/A")
        sheet.write_number("D5", 36526.5, workbook.add_format({"num_format": "yyyy/mm/dd hh:mm"}))
        sheet.write_formula("E5", "=C3*2", None, 0.2)
    return path


@pytest.mark.parametrize("suffix", ["xlsx", "xlsm", "xls", "ods"])
def test_each_format_gives_errors_and_dates_at_true_addresses(mixed, profile, suffix):
    path = mixed if suffix == "xlsx" else samples.saved_by_libreoffice(mixed, suffix, profile)
    assert filled(path) == EXPECTED
    misnamed = path.rename(path.with_suffix(".xlsb"))
    assert read_book(misnamed).names == ("first", "Data ")


def test_xlsb_agrees_with_calamine_and_keeps_errors(tmp_path):
    no_formula = bytes(10)
    rows = {
        3: [
            (2, 7, struct.pack("<I", 1)),
            (3, 2, struct.pack("<i", 10 << 2 | 3)),
            (4, 2, struct.pack("<i", -1200 << 2 | 2)),
            (5, 1, b""),
            (6, 4, b"\1"),
        ],
        5: [
            (2, 11, b"\x07" + no_formula),
            (3, 3, b"\x2a"),
            (4, 2, struct.pack("<d", 36526.5)[4:]),
            (5, 9, struct.pack("<d", 0.2) + no_formula),
        ],
    }
    path = samples.xlsb(tmp_path / "book.xlsb", rows, ["other", "漁獲 =1+1"])
    assert filled(path) == EXPECTED
    theirs = CalamineWorkbook.from_path(path).get_sheet_by_name("data").to_python(False)
    for (row, column), value in EXPECTED.items():
        assert isinstance(value, CellError) or theirs[row - 1][column - 1] == value


def test_furigana_is_not_part_of_the_text_and_addresses_may_be_left_out(tmp_path):
    cell = (
        "<is><r><t>漁</t></r><r><t>獲_x000A_</t></r><rPh sb='0' eb='2'><t>ギョカク</t></rPh></is>"
    )
    rows = f"<row/><row><c/><c t='inlineStr'>{cell}</c><c t='d'><v>2000-01-01</v></c></row>"
    assert filled(samples.xlsx(tmp_path / "a.xlsx", rows)) == {(2, 2): "漁獲\n", (2, 3): 36526}


def test_text_numbers_with_decimal_commas_are_read_as_the_sheet_shows(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["449,735", "12.000", "869,4", "0,25", "1538,35"])
    workbook.create_sheet("lists").append(["1,000", "1,2", "2,4", "0,1"])
    workbook.save(tmp_path / "a.xlsx")
    assert read_book(tmp_path / "a.xlsx").sheet("Sheet").rows[0][:2] == [449.735, 12000]
    assert read_book(tmp_path / "a.xlsx").sheet("lists")[1, 1] == "1,000"


def unsaved(tmp_path, *formulas):
    workbook = openpyxl.Workbook()
    workbook.active.title = "data"
    workbook.active.append(formulas)
    workbook.create_sheet("other sheet").append([3, "=A1*2"])
    name = openpyxl.workbook.defined_name.DefinedName("rate", attr_text="'other sheet'!$B$1")
    workbook.defined_names.add(name)
    workbook.save(tmp_path / "a.xlsx")
    return list(read_book(tmp_path / "a.xlsx").sheet("data").rows[0])


def test_formulas_without_a_saved_value_are_evaluated_in_silence(tmp_path, capfd):
    formulas = ("='other sheet'!B1+1", "=rate*A1", "=IFERROR(LN(0),5)", "=1/0", '="a"&1')
    assert unsaved(tmp_path, *formulas) == [7, 42, 5, CellError("#DIV/0!"), "a1"]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "formulas",
    [
        ["=NOSUCH(1)", "=A1+1"],
        ["=1+"],
        ["=A1"],
        ["=IFERROR(NOSUCH(1),0)"],
        ["=NOSUCH(1)", "=IFERROR(A1,0)"],
        ["=IFERROR([1]Sheet1!A1,0)"],
    ],
)
def test_a_formula_that_cannot_be_evaluated_is_neither_blank_nor_zero(tmp_path, formulas):
    assert unsaved(tmp_path, *formulas) == [UNCALCULATED] * len(formulas)


def test_unsaved_formulas_that_look_alike_keep_their_own_meaning(tmp_path):
    workbook = openpyxl.Workbook()
    for name, value in (("R1 data", 10), ("R2 data", 20), ("漁獲・1", 30)):
        workbook.create_sheet(name).append([value, "=A1*2"])
    for row in (1, 2, 3):
        # Outside a function, a range gives only the cell in the formula's own row.
        workbook.active.append([row, f"=A$1:A{row}*2", f"=SUM(A$1:A{row})", f"=B{row}+C{row}"])
    workbook.active.append([f"=IFERROR('R{year} data'!B1,0)" for year in (1, 2)])
    workbook.create_sheet("unquoted").append(["=漁獲・1!A1", "=漁獲・1!B1"])
    workbook.save(tmp_path / "a.xlsx")
    book = read_book(tmp_path / "a.xlsx")
    assert book.sheet("Sheet").rows == [[1, 2, 1, 3], [2, 4, 3, 7], [3, 6, 6, 12], [20, 40]]
    assert book.sheet("unquoted").rows == [[30, 60]]


def test_placeholder_zeros_are_not_taken_for_results(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        sheet = workbook.add_worksheet("data")
        sheet.write_row("A1", [2, 3, "=A1*B1"])
        sheet.write_array_formula("A2:B2", "{=A1:B1*10}")
    assert filled(tmp_path / "a.xlsx") == {(1, 1): 2, (1, 2): 3, (1, 3): 6, (2, 1): 20, (2, 2): 30}


def test_unsaved_shared_formulas_and_ods_formulas(tmp_path):
    rows = (
        "<row><c><v>2</v></c><c><f t='shared' si='0' ref='B1:C1'>A1*3</f></c>"
        "<c><f t='shared' si='0'/></c></row>"
    )
    assert filled(samples.xlsx(tmp_path / "a.xlsx", rows))[1, 3] == 18
    row = (
        '<table:table-row><table:table-cell office:value-type="float" office:value="4" '
        'table:number-columns-repeated="2"/>'
        '<table:table-cell table:formula="of:=SUM([$data.A1:$data.B1];1)"/></table:table-row>'
    )
    assert filled(samples.ods(tmp_path / "a.ods", row))[1, 3] == 9


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("of:=SUM([$data.A1:$data.A3];2)", "SUM('data'!A1:A3,2)"),
        ("of:=[$'it''s 1.5'.$A$1:.B2]~[.C1]", "'it''s 1.5'!$A$1:B2,C1"),
        ('of:="[.A1];"&[.A1]', '"[.A1];"&A1'),
        ("of:=SUM({1;2|3;4})", "SUM({1,2;3,4})"),
        ("of:=SUM([$one.A1:$two.A3])", "SUM(#REF!)"),
        ("of:=['file:///a.ods'#$data.A1]+[.#REF!]", "#REF!+#REF!"),
    ],
)
def test_ods_formulas_in_the_notation_of_excel(theirs, ours):
    assert excel_formula(theirs) == ours


@pytest.mark.parametrize(
    ("formula", "one_down_and_right"),
    [
        ("SUM(data!A1:data!$A3)", "SUM(data!B2:data!$A4)"),
        ("S!#REF!+A1", "S!#REF!+B2"),
        ("A1:INDEX('A1 b'!B:B,2)&\"A1\"", "B2:INDEX('A1 b'!C:C,2)&\"A1\""),
        ("SUM(A1#)*LOG10(1E5)*魚1", "SUM(B2#)*LOG10(1E5)*魚1"),
    ],
)
def test_a_filled_formula_moves_its_references_only(formula, one_down_and_right):
    assert "".join(str(shifted(word, 1, 1)) for word in tokens(formula)) == one_down_and_right


def repeated(rows, columns, value=""):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}" {value}/></table:table-row>'
    )


def test_repeats_in_ods_cost_nothing_when_empty_and_are_refused_when_vast(tmp_path):
    one = 'office:value-type="float" office:value="1"'
    path = samples.ods(tmp_path / "a.ods", repeated(2, 1, one) + repeated(10**9, 10**9))
    assert filled(path) == {(1, 1): 1, (2, 1): 1}
    for size in ((10**6, 16000), (10**12, 1), (1, 10**12)):
        with pytest.raises(InputError, match="reaches as far as"):
            filled(samples.ods(tmp_path / "b.ods", repeated(*size, one)))


def test_a_stray_cell_in_the_far_corner_is_named_only_if_its_sheet_is_used(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        workbook.add_worksheet("notes").write("XFD1048576", 1)
        sheet = workbook.add_worksheet("data")
        sheet.write("A1", 1)
        sheet.write_blank("XFD1048576", None, workbook.add_format({"bold": True}))
    assert filled(tmp_path / "a.xlsx") == {(1, 1): 1}
    with pytest.raises(InputError, match="'notes' reaches as far as XFD1048576"):
        filled(tmp_path / "a.xlsx", "notes")


def test_the_unzipped_size_is_capped(mixed, monkeypatch):
    monkeypatch.setattr(limits, "UNZIPPED_BYTES", mixed.stat().st_size + 1)
    with pytest.raises(InputError, match="unzipped"):
        read_book(mixed)


def test_entities_are_not_expanded(tmp_path):
    secret = tmp_path / "other.txt"
    secret.write_text("private", encoding="utf-8")
    path = samples.xlsx(tmp_path / "a.xlsx", "<row><c t='str'><v>x&e;</v></c></row>")
    doctype = f'<!DOCTYPE worksheet [<!ENTITY e SYSTEM "{secret.as_uri()}">]><worksheet'
    assert filled(samples.patched(path, "xl/worksheets/sheet1.xml", "<worksheet", doctype)) == {
        (1, 1): "x"
    }


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.xlsx", None, "There is no file"),
        ("a.xlsx", b"", "is empty"),
        ("~$a.xlsx", b"owner", "lock file"),
        ("a.xlsx", b"not a workbook", "corrupt"),
        ("a.xlsx", b"PK\x03\x04 cut short", "corrupt"),
        ("a.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "corrupt"),
        ("a.xls", b"<html><table>1,2\n3,4\n</table></html>", "corrupt"),
        ("a.csv", bytes(range(256)), "not a text file"),
    ],
)
def test_files_that_cannot_be_read_get_a_plain_message(tmp_path, name, content, words):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=words):
        read_book(tmp_path / name)


@pytest.mark.parametrize(
    "rows",
    [
        "<row><c>",
        "<row r='x'/>",
        "<row><c r='?1'><v>1</v></c></row>",
        "<row><c><v>one</v></c></row>",
        "<row><c t='s'><v>7</v></c></row>",
        "<row><c t='d'><v>never</v></c></row>",
        "<row><c><f t='array' ref='A1:'>1</f></c><c><f t='array' ref='?'>1</f></c></row>",
    ],
)
def test_a_damaged_sheet_is_reported_when_it_is_read(tmp_path, rows):
    with pytest.raises(InputError, match="corrupt"):
        filled(samples.xlsx(tmp_path / "a.xlsx", rows))


def test_a_changed_byte_gives_the_same_cells_or_a_plain_message(mixed):
    whole, refused = mixed.read_bytes(), 0
    for place in range(0, len(whole), 23):
        mixed.write_bytes(whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :])
        try:
            assert filled(mixed) == EXPECTED
        except InputError:
            refused += 1
    assert refused > 20


def test_encrypted_files(mixed, tmp_path):
    with mixed.open("rb") as plain, (tmp_path / "locked.xlsx").open("wb") as locked:
        ooxml.OOXMLFile(plain).encrypt("password", locked)
    samples.ods(tmp_path / "locked.ods", "", "<manifest><encryption-data/></manifest>")
    for name in ("locked.xlsx", "locked.ods"):
        with pytest.raises(InputError, match="encrypted with a password"):
            read_book(tmp_path / name)


def test_a_file_that_excel_has_locked(mixed, monkeypatch):
    def refuse(path):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "read_bytes", refuse)
    with pytest.raises(InputError, match="open in Excel"):
        read_book(mixed)


def test_text_saved_under_the_name_of_a_workbook(tmp_path):
    (tmp_path / "a.xls").write_bytes("年\t値\r\n1995\t2\r\n".encode("cp932"))
    assert filled(tmp_path / "a.xls", "a.xls")[2, 2] == 2


def test_the_corpus_reads_as_calamine_reads_it(corpus):
    compared = 0
    for path in (corpus / "workbooks").iterdir():
        theirs = CalamineWorkbook.from_path(path)
        for grid in read_book(path):
            for row, values in enumerate(theirs.get_sheet_by_name(grid.name).to_python(False), 1):
                for column, value in enumerate(values, 1):
                    if isinstance(value, int | float) or (isinstance(value, str) and value.strip()):
                        assert grid[row, column] == value
                        compared += 1
    assert compared > 10_000
