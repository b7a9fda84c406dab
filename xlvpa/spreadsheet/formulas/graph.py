"""Which cells a result depends on, and which of them follow a change."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from xlvpa.core import limits
from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.formulas.tokens import Token
from xlvpa.spreadsheet.formulas.workbook import Workbook
from xlvpa.spreadsheet.grid import Area

#: A range is a node of its own, since many formulas often read the same one.
Node = Cell | Range

COMPUTE_REFERENCES = {"INDIRECT", "OFFSET"}
_WHOLE_SHEET = Area(1, 1, limits.EXCEL_ROWS, limits.EXCEL_COLUMNS)


class Graph:
    """Everything that `results` depend on. `inputs` count as constants, whatever they hold."""

    def __init__(self, book: Workbook, results: Iterable[Cell], inputs: Collection[Cell]) -> None:
        self.book, self.inputs = book, set(inputs)
        #: Each cell after those it reads, as far as there is such an order.
        self.cells: list[Cell] = []
        #: Cells that depend on themselves.
        self.circular: list[Cell] = []
        self._readers: dict[Node, list[Node]] = defaultdict(list)
        self._done: set[Node] = set()
        self._computed_references: list[tuple[Cell, Range]] = []
        self._walk(results)
        #: The cells that are certainly read; OFFSET and INDIRECT may read any others.
        self.certain = set(self.cells)
        self.is_exact = not self._computed_references
        certainly_circular = len(self.circular)
        for reader, sheet in self._computed_references:
            self._readers[sheet].append(reader)
            self._walk([sheet])
        del self.circular[certainly_circular:]

    def formulas(self) -> list[Cell]:
        return [cell for cell in self.cells if cell not in self.inputs and self.book.formula(cell)]

    def following(self, changed: Iterable[Cell]) -> set[Cell]:
        """The cells whose value may change with these."""
        waiting: list[Node] = list(changed)
        found: set[Node] = set()
        while waiting:
            for reader in self._readers.get(waiting.pop(), ()):
                if reader not in found:
                    found.add(reader)
                    waiting.append(reader)
        return {node for node in found if isinstance(node, Cell)}

    def _walk(self, roots: Iterable[Node]) -> None:
        # Chains of formulas run far deeper than Python's recursion limit.
        for root in roots:
            path: dict[Node, Iterator[Node]] = {}
            if root not in self._done:
                path[root] = self._sources(root)
            while path:
                node = next(reversed(path))
                source = next(path[node], None)
                if source is None:
                    del path[node]
                    self._done.add(node)
                    self.cells += [node] if isinstance(node, Cell) else []
                    continue
                self._readers[source].append(node)
                if source in path:
                    self.circular.append(next(n for n in (source, node) if isinstance(n, Cell)))
                elif source not in self._done:
                    path[source] = self._sources(source)

    def _sources(self, node: Node) -> Iterator[Node]:
        if isinstance(node, Range):
            yield from self.book.filled(node)
            yield from (cell for cell in self.inputs if cell in node)
        elif node not in self.inputs and (formula := self.book.formula(node)):
            if formula.area and node != formula.origin:
                yield formula.origin
            else:
                yield from self._references(node)

    def _references(self, cell: Cell) -> Iterator[Node]:
        words = self.book.words(cell)
        texts = {word.text for word in words if isinstance(word, Token) and word.kind != "text"}
        sheets = {word.sheet for word in words if isinstance(word, Range)}
        if "INDIRECT" in texts:
            sheets = set(self.book.source.sheets)
        if texts & {*COMPUTE_REFERENCES, ":"}:
            self._computed_references += [(cell, Range(s, _WHOLE_SHEET)) for s in sorted(sheets)]
        for index, word in enumerate(words):
            before = words[index - 2] if index >= 2 else None
            if isinstance(word, Range) and before not in _READS_ONLY_THE_ADDRESS:
                yield word.first if word.size == 1 else word


_READS_ONLY_THE_ADDRESS = {
    Token("function", name) for name in ("ROW", "COLUMN", "ROWS", "COLUMNS", "OFFSET")
}
