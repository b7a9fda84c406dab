import re

import openpyxl
import pytest
import xlsxwriter
from lxml import etree
from python_calamine import CalamineWorkbook

from tests.spreadsheet import samples
from tests.spreadsheet.samples import parts, patched
from tests.spreadsheet.test_writing import results
from tests.spreadsheet.validity import assert_valid
from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.grid import Area
from xlvpa.spreadsheet.page import INPUT, Formula, Page, Style
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook

WORKBOOK, TYPES, LINKS = "xl/workbook.xml", "[Content_Types].xml", "xl/_rels/workbook.xml.rels"


pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")


def add_chart(workbook, sheet):
    chart = workbook.add_chart({"type": "line"})
    chart.add_series({"values": "=mine!$A$1:$A$3"})
    sheet.insert_chart("E5", chart)


@pytest.fixture
def base(tmp_path):
    path = tmp_path / "base.xlsx"
    with xlsxwriter.Workbook(path) as workbook:
        mine, old, last = map(workbook.add_worksheet, ("mine", "vpa ", "last"))
        mine.write_column(
            "A1", [1, 2, 3], workbook.add_format({"num_format": "0.000 k", "italic": 1})
        )
        mine.write_formula("B1", "='vpa '!B2*2", None, 14)
        mine.merge_range("A6:B6", "merged")
        mine.set_column("C:H", 5, workbook.add_format({"underline": 1}))
        mine.insert_textbox("E1", "a note")
        mine.add_sparkline("D1", {"range": "A1:A3"})
        add_chart(workbook, mine)
        old.write_row("B2", [7, "=B2+1"])
        old.write("Z99", "stale")
        old.write_comment("A1", "check this")
        old.print_area("A1:B2")
        add_chart(workbook, old)
        last.add_table("A1:B3")
        workbook.define_name("last!solver_opt", "=last!$A$2")
    return path


def grafted(base, *pages):
    target = base.with_name(f"{base.stem}2.xlsx")
    before = base.read_bytes()
    warnings = write_workbook(target, pages, base=base)
    assert base.read_bytes() == before
    assert_valid(target)
    return target, " ".join(warning.en for warning in warnings)


def add_part(path, name, link_type, content_type, content=b"<a/>"):
    samples.zipped(path, parts(path) | {f"xl/{name}": content})
    link = f'<Relationship Id="{name[:3]}" Type="{link_type}" Target="{name}"/></Relationships>'
    patched(path, LINKS, "</Relationships>", link)
    override = f'<Override PartName="/xl/{name}" ContentType="{content_type}"/></Types>'
    patched(path, TYPES, "</Types>", override)


def test_the_users_other_parts_stay_byte_for_byte(base):
    target, warnings = grafted(base, results("new"))
    old, new = parts(base), parts(target)
    changed = {name for name in old if old[name] != new[name]}
    assert changed == {WORKBOOK, TYPES, LINKS, "xl/styles.xml", "docProps/app.xml"}
    assert not warnings
    workbook = openpyxl.load_workbook(target)
    assert workbook["mine"]["A1"].number_format == "0.000 k"
    assert workbook["new"]["K3"].number_format == "#,##0.0"
    assert workbook["new"]["B5"].fill.fgColor.rgb == "FFFFFBE6"
    assert workbook["last"].defined_names["solver_opt"].attr_text == "last!$A$2"
    assert workbook.active.title == "mine"
    assert CalamineWorkbook.from_path(target).get_sheet_by_name("new").to_python()[1][1] == 1994


def test_a_replaced_sheet_keeps_its_name_and_place_and_its_losses_are_named(base):
    add_part(base, "calcChain.xml", f"{samples.RELATIONS}/calcChain", "application/xml")
    patched(base, WORKBOOK, ' fullCalcOnLoad="1"', "")
    target, warnings = grafted(base, results())
    assert "formulas (C2), pictures, shapes or charts, comments" in warnings
    book, new = read_book(target), parts(target)
    assert book.names == ("mine", "vpa ", "last")
    assert book.sheet("VPA").height == 5
    assert not [name for name in new if re.search("comments|vml|calcChain", name)]
    assert len([name for name in new if name.startswith("xl/charts/")]) == 2
    assert b"'vpa '!$B$2:$K$2" in new["xl/charts/chart2.xml"]
    assert b'fullCalcOnLoad="1"' in new[WORKBOOK]
    assert new[WORKBOOK].count(b"Print_Area") == 1 and b"$A$1:$B$2" not in new[WORKBOOK]


def test_charts_do_not_depend_on_the_version_of_excel_that_saved_the_workbook(base):
    chart = etree.fromstring(parts(grafted(base, results())[0])["xl/charts/chart2.xml"])
    assert [smooth.get("val") for smooth in chart.iter("{*}smooth")] == ["0", "0"]
    assert chart.find(".//{*}dispBlanksAs").get("val") == "gap"
    for axis in chart.iter("{*}valAx"):
        assert [etree.QName(child).localname for child in axis[1:4]] == [
            "scaling",
            "delete",
            "axPos",
        ]


def test_running_on_a_result_changes_nothing_and_warns_of_nothing(base):
    first, _ = grafted(base, results())
    second, warnings = grafted(first, results())
    assert not warnings
    assert parts(second).keys() == parts(first).keys()
    for name in (WORKBOOK, "xl/styles.xml", "xl/worksheets/sheet2.xml"):
        assert parts(second)[name] == parts(first)[name]


def test_libreoffice_opens_it_and_its_own_files_can_be_grafted(base, profile):
    resaved = samples.saved_by_libreoffice(grafted(base, results())[0], "xlsx", profile)
    assert read_book(resaved).sheet("VPA")[3, 11] == 9e7 + 0.1
    assert len(openpyxl.load_workbook(resaved)["vpa "]._charts) == 1
    assert not grafted(resaved, results())[1]


def test_a_workbook_of_ours_opens_on_its_results(tmp_path):
    write_workbook(tmp_path / "a.xlsx", [Page("input")])
    assert openpyxl.load_workbook(grafted(tmp_path / "a.xlsx", results())[0]).active.title == "VPA"


def test_an_edit_changes_its_cells_and_keeps_the_rest(base):
    edit = Page("MINE", edit=True, clear=[Area.parse("A3:A4")], choices={(9, 1): ["a", "b"]})
    edit.across(2, 1, ["=1+1", None, 5])
    edit.put(6, 2, "under the merge")
    edit.put(4, 5, 1234567.0, Style("input", "#,##0.00"))
    created = Page("absent", edit=True)
    created.put(1, 1, 1, INPUT)
    target, warnings = grafted(base, edit, created)
    workbook = openpyxl.load_workbook(target)
    sheet = workbook["mine"]
    assert [cell.value for cell in sheet["A"][:3]] == [1, "=1+1", None]
    assert (sheet["A2"].data_type, sheet["A2"].font.i, sheet["C2"].font.u) == ("s", True, "single")
    assert (sheet["B1"].value, sheet["B6"].value) == ("='vpa '!B2*2", "under the merge")
    assert sheet.column_dimensions["E"].width > 12 > sheet.column_dimensions["F"].width
    assert str(sheet.data_validations.dataValidation[0].sqref) == "A9"
    assert b"sparkline" in parts(target)["xl/worksheets/sheet1.xml"]
    assert (workbook["absent"]["A1"].value, warnings) == (1, "")


SHARED = (
    "<row><c><v>2</v></c><c><f t='shared' si='0' ref='B1:D1'>A1*3</f><v>6</v></c>"
    "<c><f t='shared' si='0'/><v>18</v></c><c><f t='shared' si='0'/><v>54</v></c></row>"
    "<row><c><f t='array' ref='A2:B2'>A1:B1</f><v>2</v></c><c><v>6</v></c></row>"
)


def test_an_edit_of_shared_and_array_formulas_leaves_the_other_cells_whole(tmp_path):
    edit = Page("data", edit=True)
    edit.down(1, 2, [1, 1])
    target, warnings = grafted(samples.xlsx(tmp_path / "a.xlsx", SHARED), edit)
    values = list(openpyxl.load_workbook(target)["data"].values)
    assert values == [(2, 1, "=B1*3", "=C1*3"), (2, 1, None, None)]
    assert "formulas (B1, A2)" in warnings


def test_a_formula_with_no_text_changes_only_the_saved_value(tmp_path):
    edit = Page("data", edit=True)
    edit.across(1, 2, [Formula("", 9.0), Formula("", "x")])
    target, warnings = grafted(samples.xlsx(tmp_path / "a.xlsx", SHARED), edit)
    assert read_book(target).sheet("data").rows[0] == [2, 9, "x", 54]
    assert (openpyxl.load_workbook(target)["data"]["C1"].value, warnings) == ("=B1*3", "")


def test_the_headings_of_a_table_are_not_edited(base):
    edit = Page("last", edit=True)
    edit.put(1, 2, 2004)
    with pytest.raises(InputError, match="Convert to Range"):
        grafted(base, edit)


@pytest.mark.parametrize(
    ("sheet", "formula", "refused"),
    [
        ("mine", "=SUM(テーブル1[メモ])", True),
        ("name", "=テーブル1", True),
        ("mine", '=ROWS(テーブル10)&"テーブル1"', False),
        ("VPA", "=SUM(テーブル1[メモ])", False),
    ],
)
def test_a_table_goes_with_its_sheet_only_if_nothing_else_uses_it(
    tmp_path, sheet, formula, refused
):
    with xlsxwriter.Workbook(path := tmp_path / "tables.xlsx") as workbook:
        sheets = {name: workbook.add_worksheet(name) for name in ("mine", "VPA")}
        sheets["VPA"].add_table("P1:P3", {"name": "テーブル1", "columns": [{"header": "メモ"}]})
        if sheet == "name":
            workbook.define_name("notes", formula)
        else:
            sheets[sheet].write_formula("Z1", formula)
    if refused:
        with pytest.raises(InputError, match="テーブル1 is used elsewhere"):
            grafted(path, Page("VPA"))
        assert list(tmp_path.iterdir()) == [path]
    else:
        assert "tables" in grafted(path, Page("VPA"))[1]


def test_macros_and_macro_sheets_are_dropped_with_a_warning(base):
    microsoft = "http://schemas.microsoft.com/office/2006/relationships"
    add_part(
        base, "vbaProject.bin", f"{microsoft}/vbaProject", "application/vnd.ms-office.vbaProject"
    )
    add_part(
        base, "macro1.xml", f"{microsoft}/xlMacrosheet", "application/vnd.ms-excel.macrosheet+xml"
    )
    patched(base, WORKBOOK, 'localSheetId="2"', 'localSheetId="3"')
    patched(
        base,
        WORKBOOK,
        '<sheet name="last"',
        '<sheet name="M4" sheetId="9" r:id="mac"/><sheet name="last"',
    )
    patched(
        base,
        WORKBOOK,
        "</definedNames>",
        "<definedName name=\"Auto_Open\">'M4'!$A$1</definedName></definedNames>",
    )
    patched(
        base,
        TYPES,
        "openxmlformats-officedocument.spreadsheetml.sheet.main",
        "ms-excel.sheet.macroEnabled.main",
    )
    target, warnings = grafted(base.rename(base.with_suffix(".xlsm")), results("new"))
    assert "macros and macro sheets ('M4') of base.xlsm" in warnings
    workbook = openpyxl.load_workbook(target)
    assert workbook.sheetnames == ["mine", "vpa ", "last", "new"]
    assert "solver_opt" in workbook["last"].defined_names
    assert not workbook.defined_names
    assert not [name for name in parts(target) if re.search("vba|macro", name)]


def test_a_bare_workbook_gains_the_styles_and_view_that_our_sheets_need(tmp_path):
    path = samples.xlsx(tmp_path / "a.xlsx", "")
    contents = parts(path)
    del contents["xl/styles.xml"]
    contents[WORKBOOK] = re.sub(
        rb"<bookViews>.*</bookViews>|<calcPr[^>]*>", b"", contents[WORKBOOK]
    )
    target, _ = grafted(samples.zipped(path, contents), results())
    assert openpyxl.load_workbook(target)["VPA"]["B2"].font.b


def test_the_workbooks_of_the_corpus_keep_every_value(corpus, tmp_path):
    for path in (corpus / "workbooks").iterdir():
        copy = tmp_path / path.name
        copy.write_bytes(path.read_bytes())
        target, _ = grafted(copy, results())
        assert "VPA" in openpyxl.load_workbook(target)
        result = read_book(target)
        for grid in read_book(path):
            assert list(result.sheet(grid.name).filled()) == list(grid.filled())
