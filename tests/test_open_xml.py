"""Every kind of file that we write for Excel, checked by openxml-audit against the schemas."""

import pytest
import xlsxwriter
from openxml_audit import FileFormat, OpenXmlValidator

from tests.promises.observe import FROZEN
from tests.spreadsheet import gallery
from tests.spreadsheet.samples import patched
from xlvpa.spreadsheet.saving import write_workbook

TAKABE, FEW = FROZEN / "takabe.xlsx", "--set=replicates=10"
COMMANDS = {
    "blank": ("new", "OUT.xlsx", "--ages=4", "--years=6", "--fleets=2"),
    "example": ("new", "OUT.xlsx", "--example=takabe", "--lang=ja"),
    "result and audit": ("run", TAKABE, "-o", "OUT.xlsx", FEW, "--set=peels=2", "--audit"),
    "assessed": ("assess", TAKABE, "-o", "OUT.xlsx", FEW, "--lang=ja"),
    "analysis": ("per_recruit", TAKABE, "-o", "OUT.xlsx"),
    "converted, and its summary": ("convert", FROZEN / "own-layout.xlsx", "-o", "OUT"),
    "solved": ("solve", FROZEN / "solver.xlsx", "-o", "OUT.xlsx"),
    "add-year": ("add-year", FROZEN / "takabe.result.xlsx", "-o", "OUT.xlsx"),
    "add-in": ("addin", "build", "-o", "OUT.xlam", "--lang=ja"),
}


def faults(path):
    found = OpenXmlValidator(FileFormat.OFFICE_2019, max_errors=0).validate(path).errors
    # The standard allows inline strings. The validator only notes that Excel saves them otherwise.
    return [f"{f.part_uri}: {f.description}" for f in found if "inline-string" not in f.description]


@pytest.mark.parametrize("kind", COMMANDS)
def test_what_a_command_writes(xlvpa, tmp_path, monkeypatch, kind):
    monkeypatch.chdir(tmp_path)
    assert xlvpa(*COMMANDS[kind]).status == 0
    written = sorted(tmp_path.rglob("*.xl??"))
    assert len(written) == 1 + ("summary" in kind)
    assert [fault for path in written for fault in faults(path)] == []


def test_every_chart_and_layout_grafted_into_a_users_workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "own.xlsx") as own:
        mine, replaced = own.add_worksheet("メモ"), own.add_worksheet("overview")
        mine.add_table("A1:B3")
        mine.insert_textbox("E1", "a note")
        mine.conditional_format("A2", {"type": "blanks", "format": own.add_format({"bold": 1})})
        replaced.write_comment("A1", "old")
        replaced.add_table("C1:D3")
    pages = [gallery.hidden(), gallery.overview()]
    write_workbook(tmp_path / "grafted.xlsx", pages, base=tmp_path / "own.xlsx")
    assert faults(tmp_path / "grafted.xlsx") == []


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("xl/worksheets/sheet1.xml", "<sheetData", "<pageMargins/><sheetData"),
        ("xl/charts/chart1.xml", '<c:orientation val="minMax"', '<c:orientation val="up"'),
    ],
)
def test_the_validator_finds_a_fault_that_is_put_in(tmp_path, part, old, new):
    write_workbook(path := tmp_path / "faulty.xlsx", [gallery.overview()])
    patched(path, part, old, new)
    assert any(part in fault for fault in faults(path))
