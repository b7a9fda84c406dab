"""The cells of one model, rebuilt outside Excel and checked against the values that it saved."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError
from xlvpa.core.text import Text
from xlvpa.solver.cells.compiled import NotArithmetic, compile_cells
from xlvpa.solver.messages import listed, shown
from xlvpa.solver.search.problem import moved
from xlvpa.spreadsheet.formulas import calculator
from xlvpa.spreadsheet.formulas.calculator import NOT_SUPPORTED, Calculator, agree, is_calculable
from xlvpa.spreadsheet.formulas.graph import Graph
from xlvpa.spreadsheet.formulas.plain_ranges import OUT_OF_REACH
from xlvpa.spreadsheet.formulas.recalculation import recalculated
from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.formulas.workbook import Workbook
from xlvpa.spreadsheet.grid import CellError, Value

_CLOCK = {"TODAY", "NOW"}
NOTHING_SAVED = Text(
    "The workbook was saved without calculated values, so xlvpa's calculation could not be checked "
    "against Excel's. Open the workbook in Excel and compare the objective.",
    "このブックには計算結果が保存されていないため、xlvpa の計算を Excel の値と照合できません"
    "でした。Excel で開いて、目的セルの値を確かめてください。",
)


class Unsupported(EstimationError):
    """The model uses something that cannot be calculated here."""


class ModelCells:
    """`edits` are the cells that other models have changed since the file was saved."""

    def __init__(
        self,
        book: Workbook,
        changing: Sequence[Cell],
        results: Sequence[Cell],
        edits: Mapping[Cell, float],
    ) -> None:
        self.book, self.results = book, list(results)
        self.graph = graph = Graph(book, results, {*changing, *edits})
        used = set(graph.cells)
        #: The changing cells that matter to the results.
        self.inputs = [cell for cell in changing if cell in used]
        self.notes: list[Text] = []
        self._edits: dict[Cell, Value] = {cell: edits[cell] for cell in edits if cell in used}
        self._varying = graph.following([*self.inputs, *self._edits])
        self._saved_inputs = self._inputs_as_saved()
        self._refuse_unsupported()
        self._whole = self._as_saved()
        #: The results with the changing cells as they were saved.
        self.before = {cell: self._whole[cell] for cell in results}
        errors = [c for c, value in self._saved_inputs.items() if isinstance(value, CellError)]
        if errors:
            self._note(
                f"The changing cell {listed(errors).en} held an error value, so it was started as "
                "if blank. To start elsewhere, type a number in it.",
                f"変数セル {listed(errors).ja} はエラー値だったため、空欄とみなして計算を"
                "始めました。初期値を指定するには、数値を入力してください。",
            )
        self._check_against_saved(graph.following(errors))
        self._whole.set(self._saved_inputs | dict.fromkeys(errors, 0.0) | self._edits)
        self.start = np.array([self._whole[cell] or 0.0 for cell in self.inputs], dtype=float)
        following = graph.following(self.inputs)
        self._live = [cell for cell in graph.formulas() if cell in following]
        constants = {cell: self._whole[cell] for cell in graph.cells if cell not in following}
        self._constants, self._engine = constants, Calculator(book, self._live, constants)

    def by_engine(self, points: Floats) -> Floats:
        """The results for each row of values of the inputs."""
        return self._engine.tabulate(self.inputs, self.results, points)

    def compiled(self) -> Callable[[Floats], Floats] | None:
        """A far faster `by_engine`, if the formulas are plain arithmetic."""
        formulas = {cell: self.book.words(cell) for cell in self._live}
        areas = [stored.area for stored in map(self.book.formula, formulas) if stored]
        if any(area and Range("", area).size > 1 for area in areas) or not self.graph.is_exact:
            return None
        try:
            return compile_cells(self.inputs, formulas, self._constants.get, self.results)
        except (NotArithmetic, RecursionError):
            return None

    def explodes(self, point: Floats, index: int) -> bool:
        """Whether some cell grows without limit as an input nears zero."""
        points = moved(point, index, [1e-5, 1e-8])
        small, smaller = np.abs(self._engine.tabulate(self.inputs, self._live, points))
        return bool(((smaller > 100 * small) & (small > 1)).any())

    def first_error(self, point: Floats) -> tuple[Cell, Value]:
        """The cell from which the results get their error value."""
        self._whole.set(dict(zip(self.inputs, point.tolist(), strict=True)))
        broken = [cell for cell in self.results if not isinstance(self._whole[cell], float | None)]
        cell = self.results[0]
        if broken:
            cell = self._source(broken[0], lambda read: isinstance(self._whole[read], CellError))
        if self._whole[cell] == CellError("#VALUE!") and self.book.formula(cell):
            # Arithmetic on text: the cell to correct is the one that holds the text.
            read = (w.first for w in self.book.words(cell) if isinstance(w, Range) and w.size == 1)
            cell = next((c for c in read if isinstance(self._whole[c], str)), cell)
        return cell, self._whole[cell]

    def _note(self, en: str, ja: str) -> None:
        self.notes.append(Text(en, ja))

    def _source(self, result: Cell, is_wrong: Callable[[Cell], bool]) -> Cell:
        sources = Graph(self.book, [result], self.graph.inputs).cells
        return next(filter(is_wrong, sources), result)

    def _inputs_as_saved(self) -> dict[Cell, Value]:
        """A blank counts as 0, and a formula that was saved without a value is calculated."""
        book = self.book
        values = {cell: book.saved(cell) for cell in self.inputs}
        values |= recalculated(book, filter(book.formula, self.inputs), book.lacks_result, {})
        return {cell: 0.0 if values[cell] in (None, "") else values[cell] for cell in self.inputs}

    def _refuse_unsupported(self) -> None:
        book, graph = self.book, self.graph
        for cell, value in self._saved_inputs.items():
            if isinstance(value, str | bool):
                raise Unsupported.saying(
                    f'The changing cell {cell} holds "{shown(value)}", which is not stored as a '
                    "number. Type a starting value in it.",
                    f"変数セル {cell} の値「{shown(value)}」は数値ではありません。"
                    "初期値を入力してください。",
                )
        if book.source.rounds_as_displayed:
            raise Unsupported.saying(
                'The workbook has "Set precision as displayed" turned on, which is not supported. '
                "Turn it off in Excel's options, and save.",
                "「表示桁数で計算する」が有効なブックには対応していません。"
                "Excel のオプションで無効にして保存してください。",
            )
        if loop := next((cell for cell in graph.circular if cell in self._varying), None):
            raise Unsupported.saying(
                f"{loop} is part of a circular reference. Iterative calculation is not supported.",
                f"{loop} は循環参照になっています。反復計算には対応していません。",
            )
        for cell in (cell for cell in graph.formulas() if cell in graph.certain):
            if random := min(book.functions(cell) & calculator.RANDOM, default=""):
                raise Unsupported.saying(
                    f"{cell} uses {random}, so the model changes at every calculation and has no "
                    "fixed answer. Paste the random numbers as values, and save.",
                    f"{cell} が {random} を使っているため、再計算のたびにモデルが変わり、"
                    "解が定まりません。乱数を値として貼り付けてから保存してください。",
                )
            if cell in self._varying and not is_calculable(book, cell):
                raise self._not_calculable(cell)

    def _not_calculable(self, cell: Cell) -> Unsupported:
        formula = self.book.formulas(cell.sheet)[cell]
        if formula.is_data_table:
            return Unsupported.saying(
                f"The model depends on the data table at {cell}. Data tables are not supported.",
                f"このモデルは {cell} のデータ テーブルを参照しています。"
                "データ テーブルには対応していません。",
            )
        if OUT_OF_REACH in self.book.words(cell):
            return Unsupported.saying(
                f"The formula in {cell} refers to another workbook, or to cells that xlvpa cannot "
                "find. Put those values in cells of their own in this workbook.",
                f"{cell} の数式は、ほかのブックか、xlvpa がたどれないセルを参照しています。"
                "その値をこのブックの別のセルに置いてください。",
            )
        return Unsupported.saying(
            f"xlvpa cannot calculate ={formula.text[:120]} in {cell}. It uses a function or a "
            "name that is not supported, such as one from a macro or an add-in.",
            f"{cell} の数式 ={formula.text[:120]} を計算できません。マクロやアドインの関数など、"
            "対応していない関数か名前が使われています。",
        )

    def _as_saved(self) -> Calculator:
        """Formulas that do not vary, and cannot be calculated here, keep their saved values."""
        book, graph = self.book, self.graph
        formulas = graph.formulas()
        steady = [c for c in formulas if c not in self._varying and book.has_result(c)]
        held = {cell for cell in formulas if not is_calculable(book, cell)}
        held |= {cell for cell in steady if book.functions(cell) & _CLOCK}
        for _ in range(2):
            calculated = [cell for cell in formulas if cell not in held]
            constants = set(graph.cells).difference(calculated)
            values = {cell: book.saved(cell) for cell in constants} | self._saved_inputs
            whole = Calculator(book, calculated, values)
            failed = {cell for cell in steady if whole[cell] in NOT_SUPPORTED} - held
            if not failed:
                break
            held |= failed
        if certain := [cell for cell in formulas if cell in held and cell in graph.certain]:
            self._note(
                f"The saved values of {listed(certain).en} were used as constants: they do not "
                "follow the changing cells, and come from the clock, another workbook or a "
                "formula that is not supported.",
                f"{listed(certain).ja} は保存されている値を定数として使いました（変数セルに"
                "依存せず、日付・ほかのブック・未対応の数式から求められる値です）。",
            )
        return whole

    def _check_against_saved(self, spoilt: set[Cell]) -> None:
        """`spoilt` are the cells that follow an error value in a changing cell."""
        book, whole = self.book, self._whole
        for cell in self.graph.formulas():
            matters = cell in self._varying or not book.has_result(cell)
            fails = whole[cell] in NOT_SUPPORTED and book.saved(cell) not in NOT_SUPPORTED
            if matters and fails and cell in self.graph.certain and cell not in spoilt:
                raise self._not_calculable(cell)
        calculated = [c for c in self.results if book.formula(c) and c.sheet in book.source.sheets]
        saved = [cell for cell in calculated if self._was_saved(cell)]
        if len(saved) < len(calculated):
            self.notes.append(NOTHING_SAVED)
        for cell in (cell for cell in saved if cell not in spoilt):
            ours, theirs = self.before[cell], book.saved(cell)
            if not agree(ours, theirs) and not agree(ours, theirs, self._rounding(cell)):
                raise EstimationError(self._not_reproduced(cell))

    def _not_reproduced(self, result: Cell) -> Text:
        def values(cell: Cell) -> Text:
            saved, ours = shown(self.book.saved(cell)), shown(self._whole[cell])
            en = f"{cell} was saved as {saved} but calculates to {ours}. "
            return Text(en, f"{cell} は保存値が {saved}、再計算値が {ours} です。")

        words = Text(
            "The saved values cannot be reproduced: ", "保存されている値を再現できません。"
        )
        words += values(result)
        if (first := self._source(result, self._differs)) != result:
            words += Text("It begins where ", "食い違いの始まりの ") + values(first)
        return words + Text(
            "Recalculate in Excel (Ctrl+Alt+F9) and save. If the difference stays, xlvpa "
            "calculates that formula differently and cannot solve this model.",
            "Excel で再計算（Ctrl+Alt+F9）して保存してください。それでも違う場合は、その数式の"
            "計算が Excel と異なるため、このモデルは解けません。",
        )

    def _was_saved(self, cell: Cell) -> bool:
        placeholder = self.book.may_be_placeholder(cell)
        return self.book.has_result(cell) and not (placeholder and self._whole[cell] != 0)

    def _differs(self, cell: Cell) -> bool:
        is_formula = cell not in self.graph.inputs and self.book.formula(cell) is not None
        is_checked = is_formula and self._was_saved(cell)
        return is_checked and not agree(self._whole[cell], self.book.saved(cell))

    def _rounding(self, cell: Cell) -> float:
        """A result near zero keeps few digits, so it is measured against how much it can move."""
        point = np.array([v if isinstance(v, float) else 0.0 for v in self._saved_inputs.values()])
        points = np.vstack([point * (1 + 1e-2 * np.eye(len(point))), point])
        values = self._whole.tabulate(self.inputs, [cell], points)
        return 1e-9 * float(np.nan_to_num(np.abs(values - values[-1])).max())
