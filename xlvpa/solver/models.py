"""The Solver models that a workbook keeps in hidden names, one to a sheet."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from xlvpa.core.text import Text
from xlvpa.spreadsheet.formulas.plain_ranges import NAME_DEPTH
from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.formulas.tokens import tokens
from xlvpa.spreadsheet.grid import address
from xlvpa.spreadsheet.read.source import Names, Source

Goal = Literal["maximise", "minimise", "reach"]
Relation = Literal["<=", "=", ">=", "integer", "binary", "all different"]

#: Solver itself stops at 200.
MAX_CHANGING_CELLS = 1_000
MAX_CONSTRAINED_CELLS = 20_000
_GOALS: dict[float, Goal] = {1: "maximise", 2: "minimise", 3: "reach"}
_RELATIONS: dict[float, Relation] = {1: "<=", 2: "=", 3: ">=", 4: "integer", 5: "binary"}
_RELATIONS[6] = "all different"
_R1C1 = re.compile(r"\bR([1-9]\d*)C([1-9]\d*)\b(?!'?!)")
_OBJECTIVE = Text("the objective cell", "目的セル")
_CHANGING = Text("the changing cells", "変数セル")


@dataclass(frozen=True)
class Constraint:
    cells: Range
    relation: Relation
    #: The right-hand side of each cell, as a formula; empty for the kinds that have none.
    limits: tuple[str, ...] = ()


@dataclass(frozen=True)
class StoredModel:
    """A sheet's model. With a `problem` it cannot be solved, and holds only the sheet's name."""

    sheet: str
    problem: Text | None = None
    #: Only a spreadsheet program can read the model from this file.
    needs_conversion: bool = False
    objective: Cell | None = None
    goal: Goal = "minimise"
    target: float = 0.0
    changing: tuple[Range, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    #: Changing cells with no lower bound of their own stay at or above zero.
    non_negative: bool = False

    @property
    def cells(self) -> list[Cell]:
        """The changing cells, each once."""
        return list(dict.fromkeys(cell for part in self.changing for cell in part.cells()))

    def describe(self) -> Text:
        if self.problem:
            return Text("A Solver model that is not readable", "読み取れないソルバーのモデル")
        cells = ", ".join(part.seen_from(self.sheet) for part in self.changing)
        aim, count = self._aim(), len(self.constraints)
        words = Text(f"{aim.en} by changing {cells}", f"{cells} を変化させて{aim.ja}")
        if count:
            plural = "s" if count > 1 else ""
            words += Text(f", with {count} constraint{plural}", f"（制約条件 {count} 件）")
        return words

    def _aim(self) -> Text:
        if self.objective is None:
            return Text("Meet the constraints", "制約条件を満たす")
        cell = self.objective.seen_from(self.sheet)
        if self.goal == "reach":
            target = f"{self.target:.10g}"
            return Text(f"Set {cell} to {target}", f" {cell} を {target} にする")
        if self.goal == "maximise":
            return Text(f"Maximise {cell}", f" {cell} を最大にする")
        return Text(f"Minimise {cell}", f" {cell} を最小にする")


class _Unusable(Exception):
    def __init__(self, reason: Text, needs_conversion: bool = False) -> None:
        self.reason, self.needs_conversion = reason, needs_conversion


def stored_models(source: Source) -> list[StoredModel]:
    """The models in sheet order."""
    names, models = source.names(), []
    for sheet, scope in _scopes(names).items():
        try:
            models.append(_Reader(names, sheet, scope).model())
        except _Unusable as fault:
            models.append(StoredModel(sheet, fault.reason, fault.needs_conversion))
    return models


def _scopes(names: Names) -> dict[str, str | None]:
    """The scope of the names of each sheet's model. Some programs give them no sheet."""
    owners = {scope for scope, name in names.formulas if name in ("solver_adj", "solver_opt")}
    scopes: dict[str, str | None] = {sheet: sheet for sheet in owners if sheet}
    if None in owners and names.sheets:
        mentioned = (token.sheet for token in tokens(names.find("solver_adj", None) or ""))
        sheet = names.actual_sheet(next(filter(None, mentioned), "")) or names.sheets[0]
        scopes.setdefault(sheet, None)
    return {sheet: scopes[sheet] for sheet in names.sheets if sheet in scopes}


class _Reader:
    def __init__(self, names: Names, sheet: str, scope: str | None) -> None:
        self.names, self.sheet, self.scope = names, sheet, scope

    def model(self) -> StoredModel:
        changing = self.ranges("adj", _CHANGING, MAX_CHANGING_CELLS)
        objective = self.ranges("opt", _OBJECTIVE)
        if not changing or sum(part.size for part in objective) > 1:
            raise _incomplete(_OBJECTIVE if changing else _CHANGING)
        constraints = self.constraints()
        goal = _GOALS.get(self.number("typ", 1))
        if goal is None or not (objective or constraints):
            raise _incomplete(_OBJECTIVE)
        return StoredModel(
            self.sheet,
            objective=objective[0].first if objective else None,
            goal=goal,
            target=self.number("val", 0) if goal == "reach" else 0.0,
            changing=tuple(changing),
            constraints=tuple(constraints),
            # Versions of Solver that do not save this option do not have it.
            non_negative=self.number("neg", 2) == 1,
        )

    def constraints(self) -> list[Constraint]:
        # Deleted constraints stay behind in the file, so the saved count decides.
        present = 0
        while (self.scope, f"solver_lhs{present + 1}") in self.names.formulas:
            present += 1
        numbers = range(1, int(self.number("num", present)) + 1)
        return [constraint for number in numbers for constraint in self.constraint(number)]

    def constraint(self, number: int) -> list[Constraint]:
        part = Text(f"constraint {number}", f"制約条件 {number} ")
        left = self.ranges(f"lhs{number}", part, MAX_CONSTRAINED_CELLS)
        relation = _RELATIONS.get(self.number(f"rel{number}", 0))
        if not left or relation is None:
            raise _incomplete(part)
        if relation not in ("<=", "=", ">="):
            return [Constraint(cells, relation) for cells in left]
        if not (right := self.formula(f"rhs{number}", part)):
            raise _incomplete(part)
        return [Constraint(cells, relation, self.limits(right, cells, part)) for cells in left]

    def limits(self, formula: str, left: Range, part: Text) -> tuple[str, ...]:
        """A range outside any function call is matched with the left side cell by cell."""
        columns: list[list[str]] = []
        calls: list[bool] = []
        previous = ""
        for token in tokens(formula):
            texts = [str(token)] * left.size
            if token.kind == "range":
                cells = self.on_sheet(token.range(self.sheet), part)
                if cells.size == 1 or any(calls):
                    texts = [str(cells)] * left.size
                elif cells.size == left.size:
                    texts = [str(cell) for cell in cells.cells()]
                else:
                    raise _faulty(
                        f"A constraint compares {left} with {cells}, which differ in size.",
                        f"制約条件の {left} と {cells} でセルの数が違います。",
                    )
            elif token.text == "(":
                calls.append(previous == "function")
            elif token.text == ")":
                calls = calls[:-1]
            previous = token.kind
            columns.append(texts)
        return tuple("".join(row) for row in zip(*columns, strict=True))

    def formula(self, key: str, part: Text) -> str:
        """A setting's formula with the user's own names replaced; empty if it is absent."""
        formula = self.names.formulas.get((self.scope, f"solver_{key}"), "")
        # Macros leave settings as text, often in R1C1 notation: "R5C2" means B5.
        if formula is not None and re.fullmatch(r'"[^"]*"', formula):
            text = formula[1:-1].strip().removeprefix("=")
            formula = _R1C1.sub(lambda match: address(int(match[1]), int(match[2])), text)
        return self.without_names(formula, part, NAME_DEPTH)

    def without_names(self, formula: str | None, part: Text, depth: int) -> str:
        if formula is None:
            reason = Text(
                f"In this file format, {part.en} can be read only through LibreOffice or Excel. "
                "`xlvpa solve` uses them where they are installed.",
                f"このファイル形式では、{part.ja}を読むのに LibreOffice か Excel が必要です。"
                "インストールされていれば `xlvpa solve` がそれを使います。",
            )
            raise _Unusable(reason, needs_conversion=True)
        if "#REF!" in formula.upper():
            raise _faulty(
                f"The stored reference to {part.en} is #REF!: the cells were deleted.",
                f"{part.ja}の参照が #REF! です（セルが削除されています）。",
            )
        words, pieces = list(tokens(formula)), []
        for token in words:
            scope = self.names.actual_sheet(token.sheet or self.sheet)
            keys = [(owner, token.text.lower()) for owner in (scope, None)]
            key = next((key for key in keys if key in self.names.formulas), None)
            if token.kind == "name" and key and depth:
                meaning = self.without_names(self.names.formulas[key], part, depth - 1)
                pieces.append(f"({meaning})" if len(words) > 1 else meaning)
            else:
                pieces.append(str(token))
        return "".join(pieces)

    def number(self, key: str, default: float) -> float:
        part = Text(f"the setting solver_{key}", f"設定 solver_{key} ")
        formula = self.formula(key, part)
        try:
            return float(formula) if formula else default
        except ValueError:
            raise _incomplete(part) from None

    def ranges(self, key: str, part: Text, most: float = math.inf) -> list[Range]:
        formula, found = self.formula(key, part), []
        for token in tokens(formula):
            if token.kind == "range":
                found.append(self.on_sheet(token.range(self.sheet), part))
            elif token.kind != "space" and token.text not in ("(", ")", ",", ";", "~"):
                raise _not_cells(part, formula)
        if (count := sum(cells.size for cells in found)) > most:
            en = f"There are {count:,} cells in {part.en}; the limit is {most:,}."
            ja = f"{part.ja}のセルが {count:,} 個あります。上限は {most:,} 個です。"
            raise _Unusable(Text(en, ja))
        return found

    def on_sheet(self, cells: Range, part: Text) -> Range:
        sheet = self.names.actual_sheet(cells.sheet)
        if sheet is None:
            raise _not_cells(part, str(cells))
        return Range(sheet, cells.area)


def _faulty(en: str, ja: str) -> _Unusable:
    remedy = Text(
        " Set the model up again in Excel's Solver dialog, and save.",
        "Excel のソルバーの画面で設定し直し、保存してください。",
    )
    return _Unusable(Text(en, ja) + remedy)


def _incomplete(part: Text) -> _Unusable:
    return _faulty(
        f"The model has no usable entry for {part.en}.", f"{part.ja}が正しくありません。"
    )


def _not_cells(part: Text, formula: str) -> _Unusable:
    return _faulty(
        f"For {part.en} the model holds {formula}, which is not a range of this workbook.",
        f"{part.ja}の {formula} は、このブックのセル範囲ではありません。",
    )
