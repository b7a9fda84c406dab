"""The add-in in a real LibreOffice."""

import json
import re
from unittest import mock

import numpy as np
import openpyxl
import pytest
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.external_link.external import ExternalBook, ExternalDefinedName, ExternalLink

from tests.addin.calc import python_with_uno, running
from tests.addin.sheets_alike import assert_same_cells
from tests.spreadsheet import gallery
from xlvpa.addin.buttons.plans import plan
from xlvpa.addin.doctor import libreoffice as doctor
from xlvpa.addin.libreoffice import install, parts, server
from xlvpa.core.errors import InputError
from xlvpa.core.text import speaking
from xlvpa.spreadsheet.arranging import arranged
from xlvpa.spreadsheet.page import Formula, Page
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.workbook.results.pages import OUTPUT_SHEETS

CATCH = "$'data input'.A19:K24"
OWN_MACRO = """<?xml version="1.0" encoding="UTF-8"?>
<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1"
 script:language="StarBasic">Function TWICE(x)
TWICE = 2 * x
End Function
Sub Greet()
End Sub</script:module>"""
OWN_EVENT = (
    '<item oor:path="/org.openoffice.Office.Events/ApplicationEvents/Bindings">'
    '<node oor:name="OnLoad" oor:op="replace"><prop oor:name="BindingURL" oor:op="fuse"><value>'
    "vnd.sun.star.script:Standard.Module1.Greet?language=Basic&amp;location=application"
    "</value></prop></node></item></oor:items>"
)


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    """Installed into a new profile, then again beside a macro and an event of the user's."""
    python_with_uno()
    folder = tmp_path_factory.mktemp("calc") / "プロファイル 1"
    with mock.patch.object(install, "profile", lambda: folder), speaking("en"):
        install.install()
        install.uninstall()
        (folder / "user/basic/Standard/Module1.xba").write_text(OWN_MACRO, encoding="utf-8")
        settings = folder / "user/registrymodifications.xcu"
        settings.write_text(settings.read_text("utf-8").replace("</oor:items>", OWN_EVENT), "utf-8")
        install.install()
        yield folder


@pytest.fixture(scope="class")
def office(profile):
    with running(profile) as office:
        yield office


class TestRunning:
    @pytest.fixture
    def calc(self, office):
        yield office
        office.close_all()

    @pytest.fixture
    def book(self, calc, takabe_file):
        book = calc.open(takabe_file)
        calc.add_sheet(book, "s")
        return book

    def test_the_workbook_form_follows_an_edited_catch(self, calc, book, takabe_file, xlvpa):
        calc.put(book, "s!A1:J5", "=VPA_N()")
        calc.put(book, "data input!P1", "=VPA_N(3;2001)")
        before = xlvpa("run", takabe_file, "--json").json["N"]
        np.testing.assert_allclose(calc.get(book, "s!A1:J5"), before, rtol=1e-12)
        calc.put(book, "data input!I22", 900000)
        edited = takabe_file.with_name("edited.xlsx")
        calc.save(book, edited)
        after = xlvpa("run", edited, "--json").json["N"]
        assert after[2][7] > 2 * before[2][7]
        np.testing.assert_allclose(calc.get(book, "s!A1:J5"), after, rtol=1e-12)
        assert calc.get(book, "data input!P1") == pytest.approx(after[2][7])

    def test_run_assessment_leaves_a_banner_that_needs_no_add_in(self, calc, book, tmp_path):
        calc.put(book, "model_info!A200:B200", [["replicates", 20]])
        for _ in range(2):
            assert "(ABC) for 2005" in calc.press(book, "assess")
            assert calc.get(book, "VPA_overview!A2") == ""
        assert "VPA_" not in calc.formula(book, "VPA_inputs!B3")
        calc.save(book, tmp_path / "live.xlsx")
        assert read_book(tmp_path / "live.xlsx").names[0] == "VPA_overview"
        for one in (book, calc.open(tmp_path / "live.xlsx")):
            assert calc.get(one, "VPA_overview!A2") == ""
            calc.put(one, "data input!I22", 300000)
            assert "OUT OF DATE" in calc.get(one, "VPA_overview!A2")

    def test_the_self_test_passes_and_leaves_an_open_workbook_alone(self, calc, book):
        calc.put(book, "s!A1", "=VPA_N(3;2001)")
        calc.put(book, "s!A2", "=RAND()")
        before = calc.tabs(book), calc.get(book, "s!A1:A2")
        told, scratch = calc.press(book, "self_test"), calc.newest()
        report = [line for (line,) in calc.get(scratch, "self_test!A1:A14")]
        assert told.startswith("The self-test passed."), report
        assert re.match(r"Host: LibreOffice \d+\.\d", report[1])
        assert [line[:4] for line in report[6:]] == ["[OK]"] * 8
        assert calc.selection(scratch) == "$self_test.$A$1:$A$14"
        assert calc.get(scratch, "formulas!A1") == pytest.approx(408798, rel=5e-4)
        assert (calc.tabs(book), calc.get(book, "s!A1:A2")) == before

    def test_the_range_form_is_the_command_lines_untuned_vpa(self, calc, book, tmp_path, xlvpa):
        calc.put(book, "s!A1:J5", f"=VPA_N({CATCH};0.3)")
        rows = calc.get(book, "data input!A19:K24")
        lines = (",".join([str(row[0]), *(f"{value:.0f}" for value in row[1:])]) for row in rows)
        (tmp_path / "stock").mkdir()
        (tmp_path / "stock/caa.csv").write_text("\n".join(lines), encoding="utf-8")
        (tmp_path / "stock/M.csv").write_text("0.3", encoding="utf-8")
        wanted = xlvpa("run", tmp_path / "stock", "--json").json["N"]
        np.testing.assert_allclose(calc.get(book, "s!A1:J5"), wanted, rtol=1e-12)

    def test_a_skipped_argument_is_not_a_zero(self, calc, book):
        calc.put(book, "data input!A20:A24", [[age] for age in range(5)])
        calc.put(book, "s!A1:J5", f"=VPA_N({CATCH};0.3)")
        calc.put(book, "s!L1", f"=SUM(VPA_N({CATCH};0.3;;;;1995))")
        calc.put(book, "s!L2", f"=VPA_N({CATCH};0.3;;;0;1996)")
        table = np.array(calc.get(book, "s!A1:J5"))
        assert calc.get(book, "s!L1:L2") == [[pytest.approx(table[:, 1].sum())], [table[0, 2]]]
        calc.put(book, "s!L3", f"=VPA_N({CATCH};0.3;;;0;1995)")
        calc.put(book, "s!L4", "=VPA_STATUS(L3)")
        assert "cannot tell whether age is 0" in calc.get(book, "s!L4")

    def test_one_function_may_feed_another(self, calc, book):
        calc.put(book, "s!A1", "=VPA_M_FROM_LIFESPAN(10)")
        calc.put(book, "s!A2", "=VPA_POPE(100;0;A1)")
        assert calc.get(book, "s!A2") == pytest.approx(100 * np.exp(0.25))
        calc.put(book, "data input!F4", 0.25)
        calc.put(book, "s!A3", "=VPA_N(3;2001)")
        typed = calc.get(book, "s!A3")
        calc.put(book, "data input!F4", "=VPA_M_FROM_LIFESPAN(10)")
        calc.recalculate(book)
        assert calc.get(book, "s!A3") == typed

    def test_failures_are_real_errors_with_a_reason(self, calc, book):
        calc.put(book, "data input!C21", "=1/0")
        formulas = [f"=VPA_N({CATCH};0.3)", "=VPA_STATUS(A1)", "=ISERROR(A1)", "=VPA_STATUS()"]
        for row, formula in enumerate([*formulas, "=VPA_BARANOV_F(9;5;0.2)", "=TWICE(4)"], start=1):
            calc.put(book, f"s!A{row}", formula)
        error, reason, is_error, status, no_root, own = (r[0] for r in calc.get(book, "s!A1:A6"))
        assert (error, is_error, no_root, own) == ("#VALUE!", 1, "#NUM!", 8)
        assert all("'data input'!C21 holds \"#DIV/0!\"" in words for words in (reason, status))

    @pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
    def test_each_of_two_open_workbooks_reads_itself(self, calc, book, tmp_path, suffix):
        calc.put(book, "s!A1", "=VPA_N(3;2001)")
        first = calc.get(book, "s!A1")
        calc.save(book, tmp_path / f"copy{suffix}")
        copy = calc.open(tmp_path / f"copy{suffix}")
        assert (calc.formula(copy, "s!A1"), calc.is_modified(copy)) == ("=VPA_N(3;2001)", False)
        calc.put(copy, "data input!I22", 900000)
        assert calc.get(copy, "s!A1") > 2 * first
        calc.put(book, "s!A2", "=VPA_N(3;2001)")
        calc.recalculate(book)
        assert calc.get(book, "s!A1:A2") == [[first], [first]]

    def test_the_button_writes_the_command_lines_cells(self, calc, book, tmp_path, xlvpa):
        calc.put(book, "model_info!B22", 2)
        calc.put(book, "model_info!B24", 30)
        calc.put(book, "model_info!A90:B91", [["peels", 2], ["seed", 5]])
        calc.put(book, "data input!B18:B18", [["=1+1"]])
        calc.save(book, tmp_path / "input.xlsx")
        # LibreOffice saves 15 digits, so both runs start from the saved file.
        book = calc.open(tmp_path / "input.xlsx")
        calc.click(book, "Run tuning")
        calc.save(book, tmp_path / "live.xlsx")
        assert xlvpa("run", tmp_path / "input.xlsx").status == 0
        live, written = read_book(tmp_path / "live.xlsx"), read_book(tmp_path / "input.result.xlsx")
        assert set(live.names) == set(written.names)
        sheets = [name for name in (*OUTPUT_SHEETS, "bootstrap_data") if name in written.names]
        for name in set(sheets) - {"VPA_inputs"}:
            assert_same_cells(live.sheet(name), written.sheet(name))
        assert "=1+1" in [value for _, _, value in live.sheet("VPA").filled()]
        saved = [openpyxl.load_workbook(tmp_path / n) for n in ("live.xlsx", "input.result.xlsx")]
        charts = [[len(one[name]._charts) for name in sheets] for one in saved]
        assert charts[0] == charts[1] and sum(charts[0]) > 4
        assert calc.shown(book, "VPA!B11") == "845,891"

    def test_a_run_replaces_the_command_lines_output_only(self, calc, takabe_file, xlvpa):
        xlvpa("run", takabe_file)
        book = calc.open(takabe_file.with_suffix(".result.xlsx"))
        charts = calc.charts(book, "VPA_summary")
        calc.put(book, "VPA!L5", "mine")
        for years in (8, 7):
            calc.put(book, "data input!D4", years)
            left = "ABCDEFGHIJK"[years + 1]
            calc.put(book, f"data input!{left}19:K40", [[""] * (10 - years)] * 22)
            assert f"1994-{1993 + years}" in calc.press(book, "tune")
        assert calc.get(book, "VPA!I10:L10") == [[2001, "", "", ""]]
        assert (calc.get(book, "VPA!L5"), calc.charts(book, "VPA_summary")) == ("mine", charts)

    def test_formulas_and_lists_are_placed_too(self, calc, book, profile):
        page = Page("model_info", edit=True, choices={(1, 9): ["a", "b"]})
        page.across(
            1, 8, [Formula("=IF(ISNUMBER('data input'!$B$4),'data input'!$B$4+1,\"x\")"), "b"]
        )
        plans = json.loads(json.dumps([plan(page, page.name)], default=server.as_json))
        calc.carry_out(book, (profile / "user" / parts.BRIDGE).parent, plans)
        assert calc.get(book, "model_info!H1:I1") == [[1995, "b"]]

    def test_every_chart_and_the_layout_are_placed(self, calc, book, profile, tmp_path):
        pages = map(arranged, (gallery.hidden(), gallery.overview()))
        plans = [plan(page, page.name, is_new=True) for page in pages]
        plans = json.loads(json.dumps(plans, default=server.as_json))
        calc.carry_out(book, (profile / "user" / parts.BRIDGE).parent, plans)
        calc.save(book, tmp_path / "live.xlsx")
        gallery.assert_laid_out(tmp_path / "live.xlsx")

    def test_an_analysis_writes_its_sheet_and_chart(self, calc, book):
        sheet = re.search("The result is in '(.*?)'", calc.press(book, "profile"))[1]
        assert calc.charts(book, sheet) == ["xlvpa chart 1"]

    def test_bad_input_selects_the_cell(self, calc, book):
        calc.put(book, "data input!C21", -5)
        assert "'data input'!C21 holds \"-5\"" in calc.press(book, "tune")
        assert calc.selection(book) == "$'data input'.$C$21"

    def test_repair_mends_formulas_that_excel_stored_as_links(self, calc, takabe_file):
        workbook = openpyxl.load_workbook(takabe_file)
        workbook.create_sheet("s")["A1"] = "=[1]!VPA_N(3,2001)"
        workbook["s"]["A2"] = "=_xludf.VPA_M_FROM_LIFESPAN(10)"
        link = ExternalLink(
            externalBook=ExternalBook(definedNames=[ExternalDefinedName("VPA_N")], id="rId1")
        )
        link.file_link = Relationship(
            type="externalLinkPath", Target="xlvpa.xlam", TargetMode="External", Id="rId1"
        )
        workbook._external_links.append(link)
        workbook.save(takabe_file)
        book = calc.open(takabe_file)
        assert "in 2 cells" in calc.press(book, "repair")
        assert calc.get(book, "s!A1:A2") == [[pytest.approx(408806.159)], [0.25]]

    def test_installing_waits_for_libreoffice_to_close(self, office):
        with pytest.raises(InputError, match="Close LibreOffice"):
            install.install()


def test_uninstall_leaves_only_what_is_the_users(profile):
    assert not any(finding.remedy for finding in doctor.findings())
    install.uninstall()
    user = profile / "user"
    settings = (user / "registrymodifications.xcu").read_text("utf-8")
    assert not [path for path in user.rglob("*xlvpa*") if "pack" not in path.parts]
    assert not re.search(r"Standard\.xlvpa|addon_xlvpa|name=.xlvpa", settings)
    assert "Module1.Greet" in settings
    assert re.findall(
        'element library:name="(.*?)"', (user / "basic/Standard/script.xlb").read_text("utf-8")
    ) == ["Module1"]
    assert "TWICE = 2 * x" in (user / "basic/Standard/Module1.xba").read_text("utf-8")
