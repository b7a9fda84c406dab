"""The Self-test button: the takabe example in a scratch workbook, against its published numbers."""

import sys
from collections.abc import Callable, Sequence
from time import perf_counter

from xlvpa.addin.buttons import running
from xlvpa.addin.buttons.bug_report import Step, report_lines, without_names
from xlvpa.addin.buttons.host import Host
from xlvpa.addin.buttons.placing import place
from xlvpa.addin.buttons.steps import open_book
from xlvpa.addin.functions.declaration import Rows
from xlvpa.core.errors import XlvpaError
from xlvpa.core.faults import unexpected
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Book, CellError
from xlvpa.spreadsheet.page import Page
from xlvpa.vpa.fitting import fit
from xlvpa.workbook.inputs import data_input
from xlvpa.workbook.inputs.pages import input_pages
from xlvpa.workbook.results import vpa_sheet

FORMULA_SHEET, REPORT_SHEET = "formulas", "self_test"
# The thesis prints F to three places, and its N follows from catches that it has rounded.
_N_TOLERANCE, _F_TOLERANCE = 5e-4, 1e-3
_FIRST_CATCH = "B20"


class _Trial:
    """Each step gives what it saw, or raises."""

    def __init__(self, host: Host) -> None:
        from xlvpa.examples import papers, takabe

        self._host, self._takabe = host, takabe
        self._printed = papers.paper("watari2006")["area_2_3"]
        #: Until this is so, the host's workbook is the user's.
        self.has_scratch = False

    def engine(self) -> Text:
        N = fit(self._takabe.stock(), self._takabe.SETTINGS).N
        return _agreement(N.tolist(), self._printed["N"])

    def workbook(self) -> Text:
        pages = input_pages(self._takabe.stock(), self._takabe.SETTINGS)
        self._host.new_book(pages[0].name)
        self.has_scratch = True
        place(self._host, Book({}), [*pages, Page(FORMULA_SHEET)])
        return Text.of("takabe")

    def single_value(self) -> Text:
        return _agreement(self._result("A1", "=VPA_N(3,2001)"), [[self._printed["N"][2][7]]])

    def array(self) -> Text:
        return _agreement(self._result("A3:J7", "=VPA_N()"), self._printed["N"])

    def tuning(self) -> Text:
        running.tune(self._host)
        printed = self._printed
        N, _, F = vpa_sheet.tables(len(printed["N"]), len(printed["N"][0]))
        found, wanted = self._read(vpa_sheet.SHEET, F)[-1][-1], printed["terminal_F"]
        if not (isinstance(found, float) and abs(found - wanted) <= _F_TOLERANCE):
            raise _unlike(found, wanted)
        agreement = _agreement(self._read(vpa_sheet.SHEET, N), printed["N"])
        return f"terminal F = {found:.3f}, " + agreement

    def layout(self) -> Text:
        if refused := self._host.warnings.values():
            raise XlvpaError(*refused)
        return Text("none was refused", "設定エラーなし")

    def error(self) -> Text:
        self._type_first_catch(-1)
        try:
            ((value,),) = self._result("A9", "=VPA_N(1,1994)")
            ((reason,),) = self._result("A10", "=VPA_STATUS(A9)")
        finally:
            self._type_first_catch(self._printed["catch"]["bulk net"][0][0])
        if not (isinstance(value, CellError) and str(value) == "#VALUE!"):
            raise _unlike(value, "#VALUE!")
        if _FIRST_CATCH not in str(reason):
            raise _unlike(reason, _FIRST_CATCH)
        return Text.of(f"#VALUE!, {_FIRST_CATCH}")

    def mended(self) -> Text:
        self._host.calculate(FORMULA_SHEET, [])
        return _agreement(self._read(FORMULA_SHEET, Area.parse("A9")), [self._printed["N"][0][:1]])

    def _type_first_catch(self, catch: float) -> None:
        edit, cell = Page(data_input.SHEET, edit=True), Area.parse(_FIRST_CATCH)
        edit.put(cell.top, cell.left, catch)
        place(self._host, open_book(self._host), [edit])

    def _result(self, cells: str, formula: str) -> Rows:
        self._host.calculate(FORMULA_SHEET, [(Area.parse(cells), formula)])
        return self._read(FORMULA_SHEET, Area.parse(cells))

    def _read(self, sheet: str, area: Area) -> Rows:
        return open_book(self._host).sheet(sheet).within(area)


def _unlike(found: object, wanted: object) -> XlvpaError:
    return XlvpaError.saying(
        f"expected {wanted}, but got {found}", f"{wanted} のはずが、結果は {found}"
    )


def _agreement(found: Rows, printed: Sequence[Sequence[float]]) -> Text:
    gaps = []
    for ours, theirs in zip(found, printed, strict=True):
        for value, wanted in zip(ours, theirs, strict=True):
            gaps.append(abs(value / wanted - 1) if isinstance(value, float) else 1)
            if not gaps[-1] <= _N_TOLERANCE:
                raise _unlike(value, wanted)
    return Text(
        f"N is within {max(gaps):.3%} of the published", f"N と公表値の差は {max(gaps):.3%} 以内"
    )


def _tried(host: Host, name: Text, step: Callable[[], Text]) -> Step:
    start = perf_counter()
    try:
        host.status(f"xlvpa: {name}")
        passed, seen = True, str(step())
    except XlvpaError as error:
        passed, seen = False, str(error)
    except Exception as error:
        passed, seen = False, str(unexpected(error))
    return Step(name, passed, seen if passed else without_names(seen), perf_counter() - start)


def _steps(host: Host, trial: _Trial, program: str) -> list[Step]:
    steps = [
        _tried(host, Text("VPA in Python", "Python での VPA"), trial.engine),
        _tried(host, Text("Scratch workbook", "確認用ブックの作成"), trial.workbook),
    ]
    formulas = not (sys.platform == "darwin" and "Excel" in program)
    for name, step, possible in (
        (Text("One value", "1つの値"), trial.single_value, formulas),
        (Text("An array", "配列"), trial.array, formulas),
        (Text("The tuning", "チューニングの結果"), trial.tuning, True),
        (Text("Formats and charts", "書式とグラフ"), trial.layout, True),
        (Text("An error and VPA_STATUS", "エラーと VPA_STATUS"), trial.error, formulas),
        (Text("The input mended", "入力の修正後の再計算"), trial.mended, formulas),
    ):
        steps.append(_tried(host, name, step) if possible and trial.has_scratch else Step(name))
    return steps


def _written(host: Host, lines: Sequence[str]) -> Text:
    page = Page(REPORT_SHEET, widths={1: 110}, position=0, active=True)
    page.down(1, 1, lines)
    place(host, open_book(host), [page], REPORT_SHEET, f"A1:A{len(lines)}")
    return Text(
        f"The report is selected on the sheet '{REPORT_SHEET}', to copy into a bug report. "
        "This scratch workbook need not be saved.",
        f"結果はシート '{REPORT_SHEET}' にあります。不具合を報告するときは、選択されている範囲を"
        "コピーして貼り付けてください。この確認用のブックは、保存せずに閉じてかまいません。",
    )


def self_test(host: Host) -> Text:
    trial = _Trial(host)
    program = _tried(host, Text.of("Host"), lambda: Text.of(host.program())).seen
    steps = _steps(host, trial, program)
    lines = report_lines(program, steps)
    where = Text.of("\n".join(lines))
    if trial.has_scratch:
        writing = _tried(host, Text.of(REPORT_SHEET), lambda: _written(host, lines))
        where = Text.of(writing.seen) if writing.passed else where + f"\n{writing.seen}"
    if failed := [step.name for step in steps if step.passed is False]:
        verdict = Text("The self-test failed at: ", "動作確認で問題が見つかりました: ")
        raise XlvpaError(verdict + Text.join(failed), where)
    return Text("The self-test passed.", "動作確認に合格しました。") + "\n\n" + where
