import struct
import zipfile

import pytest

from tests.solver.books import model, models_in, write
from xlvpa.core.errors import InputError
from xlvpa.core.text import speaking


def only_model(tmp_path, names, book_names=(), sheet="S"):
    (found,) = models_in(write(tmp_path / "a.xlsx", {sheet: ({}, names)}, book_names))
    return found


@pytest.mark.parametrize("sheet", ["計算 (2),改", "it's", "R1C1", "A1", "6.2-1"])
def test_awkward_sheet_names(tmp_path, sheet):
    found = only_model(tmp_path, model("~$B$1", 1.5, "~$A$1:$A$3,~$C$2"), sheet=sheet)
    assert (found.sheet, found.problem) == (sheet, None)
    assert str(found.describe()) == "Set B1 to 1.5 by changing A1:A3, C2"
    with speaking("ja"):
        assert str(found.describe()) == "A1:A3, C2 を変化させて B1 を 1.5 にする"


def test_names_of_the_whole_workbook_and_of_the_user(tmp_path):
    names = model("total", "max", "rates", ("rates", "<=", "2*cap"), num=None)
    names |= {"total": "S!$B$1", "rates": "S!$A$1:$A$2", "cap": "S!$D$1:$D$2"}
    found = only_model(tmp_path, {}, names)
    assert str(found.describe()) == "Maximise B1 by changing A1:A2, with 1 constraint"
    assert found.constraints[0].limits == ("2*('S'!D1)", "2*('S'!D2)")


@pytest.mark.parametrize(
    ("names", "reason"),
    [
        (model("~#REF!", "min", "~A1"), "objective cell is #REF!"),
        (model("~B1", "min", "~A1,~#REF!"), "changing cells is #REF!"),
        (model("~B1", "min", "~A1", ("#REF!", ">=", 0)), "constraint 1 is #REF!"),
        (model("~B1", "min", "~A1", num=1), "constraint 1"),
        (model("~B1", "min", None), "changing cells"),
        (model(None, "min", "~A1"), "objective"),
        (model("~B1", "min", "[1]Other!A1"), "not a range of this workbook"),
        (model("~B1", "min", "~A1:A3", ("~A1:A3", "<=", "~C1:C2")), "differ in size"),
        (model("~B1", "min", "~$A:$A"), "the limit is 1,000"),
    ],
)
def test_a_model_that_cannot_be_used_says_why(tmp_path, names, reason):
    assert reason in str(only_model(tmp_path, names).problem)


def test_a_file_that_is_no_workbook(tmp_path):
    (tmp_path / "a.xls").write_bytes(b"\xd0\xcf\x11\xe0 and no more")
    with pytest.raises(InputError, match="corrupt"):
        models_in(tmp_path / "a.xls")


def record(kind, body):
    def number(n):
        return bytes([n]) if n < 128 else bytes([n & 127 | 128, n >> 7])

    return number(kind) + number(len(body)) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(path, formulas):
    """A workbook part laid out after [MS-XLSB], with names on its second sheet."""
    part = b"".join(record(156, bytes(8) + wide("rId1") + wide(name)) for name in ("表紙", "計 算"))
    part += record(357, b"") + record(362, struct.pack("<IIii", 1, 0, 1, 1))
    for name, code in formulas.items():
        head = struct.pack("<IBI", 1, 0, 1) + wide(f"solver_{name}")
        part += record(39, head + struct.pack("<I", len(code)) + code + bytes(8))
    link = '<Relationship Id="a" Type="x/officeDocument" Target="xl/workbook.bin"/>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("_rels/.rels", f"<Relationships>{link}</Relationships>")
        archive.writestr("xl/workbook.bin", part)
    return path


def test_xlsb_names(tmp_path):
    cell, area = struct.pack("<BHIH", 0x3A, 0, 4, 1), struct.pack("<BHIIHH", 0x3B, 0, 0, 2, 0, 0)
    formulas = {"opt": cell, "adj": b"\x29\x19\x00" + area + cell + b"\x10", "lhs1": area}
    formulas |= {"typ": b"\x1e\x02\x00", "num": b"\x1e\x01\x00", "rel1": b"\x1e\x03\x00"}
    formulas["rhs1"] = struct.pack("<Bd", 0x1F, 0.5) + b"\x13"
    (found,) = models_in(xlsb(tmp_path / "a.xlsb", formulas))
    assert found.sheet == "計 算"
    assert str(found.describe()) == "Minimise B5 by changing A1:A3, B5, with 1 constraint"
    assert (found.constraints[0].relation, found.constraints[0].limits[0]) == (">=", "-0.5")

    formulas["rhs1"] = cell + b"\x41\x15\x00"
    (found,) = models_in(xlsb(tmp_path / "a.xlsb", formulas))
    assert "only through LibreOffice or Excel" in str(found.problem)
