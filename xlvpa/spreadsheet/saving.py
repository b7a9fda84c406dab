"""Pages as an .xlsx: on their own, or placed in a copy of the user's workbook."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from xlvpa.core import limits
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.arranging import arranged
from xlvpa.spreadsheet.graft.workbook import graft, write_alone
from xlvpa.spreadsheet.grid import Book, Grid, loose
from xlvpa.spreadsheet.package import MAIN, Package
from xlvpa.spreadsheet.page import Block, Page
from xlvpa.spreadsheet.read import any_format
from xlvpa.spreadsheet.read.xlsx import unescape
from xlvpa.spreadsheet.write.looks import column_widths

_LONGEST_NAME = 31


def write_workbook(
    target: Path | str, pages: Iterable[Page], *, base: Path | str | None = None
) -> list[Text]:
    """Write the pages, within a copy of `base` if one is given. Warns of what was not kept.

    In an edit, a `Formula` with no text changes only the saved value of the cell's own formula.
    """
    target, pages = Path(target), list(pages)
    safe_files.refuse_overwrite(target, base)
    check_target(target)
    for page in pages:
        refuse_too_large(page)
    with safe_files.replacing(target) as temporary:
        if base is None:
            write_alone(temporary, _one_for_each_sheet(pages, ()))
            return []
        base = Path(base)
        kind = any_format.format_of(base, data := safe_files.read_bytes(base))
        if kind == "xlsx":
            with safe_files.decoding(base):
                package = Package(base, data)
                root = package.xml(package.workbook_part())
            # Sheets of ours cannot be mixed with those of a "Strict Open XML" workbook.
            if root.tag == f"{{{MAIN}}}workbook":
                names = [unescape(sheet.get("name", "")) for sheet in root.iter(f"{{{MAIN}}}sheet")]
                return graft(temporary, package, _one_for_each_sheet(pages, names))
        left_out = _with_values_of(temporary, base, pages)
    values_only = Text(
        f"Only the values of {base.name} were carried over, not its formulas, formats, drawings "
        "or macros. To keep formulas, formats and drawings, first save it as .xlsx in Excel.",
        f"{base.name} からは値だけを引き継ぎました（数式・書式・図・マクロは含まれません）。"
        "数式・書式・図を残すには、先に Excel で .xlsx 形式に保存してください。",
    )
    return left_out if kind == "text" else [values_only, *left_out]


def _with_values_of(target: Path, base: Path, pages: list[Page]) -> list[Text]:
    book = any_format.read_book(base)
    replaced = {book.actual_name(page.name) for page in pages if not page.edit}
    warnings, carried, names = [], [], list[str]()
    for name in book.names:
        names.append(_legal_name(name, names))
        try:
            carried.append(
                _values_page(names[-1], Grid(name, []) if name in replaced else book.sheet(name))
            )
        except InputError as error:
            left_out = Text(f"'{name}' was left out. ", f"シート '{name}' は引き継いでいません。")
            warnings.append(left_out + error.problems[0].text)
    kept = [name for name, old in zip(names, book.names, strict=True) if old not in replaced]
    write_alone(target, _one_for_each_sheet([*carried, *pages], names), carried=kept)
    return warnings


def _values_page(name: str, grid: Grid) -> Page:
    if sum(map(len, grid.rows)) > limits.WRITTEN_CELLS:
        most = f"{limits.WRITTEN_CELLS:,}"
        raise InputError.saying(f"It has over {most} cells.", f"セルが {most} 個を超えています。")
    page = Page.of(name, grid)
    # Nothing says which cells are titles, so only the numbers can set the widths.
    page.widths = column_widths(page, numbers_only=True)
    return page


def _one_for_each_sheet(pages: Sequence[Page], existing: Sequence[str]) -> list[Page]:
    """The pages under the user's spelling, with those for the same sheet folded together."""
    spelling = Book.of(Grid(name, []) for name in existing)
    sheets: dict[str, Page] = {}
    for page in pages:
        name = spelling.actual_name(page.name) or next(
            (other for other in sheets if loose(other) == loose(page.name)), None
        )
        name = name or _legal_name(page.name, [*existing, *sheets])
        folded = _edited(sheets[name], page) if page.edit and name in sheets else page
        sheets[name] = replace(folded, name=name)
    return [arranged(page) for page in sheets.values()]


def _edited(page: Page, edit: Page) -> Page:
    overlaps = (area.overlap(block.area) for area in edit.clear for block in page.blocks)
    emptied = [Block(a.top, a.left, a.blank()) for a in overlaps if a]
    return replace(
        page,
        blocks=[*page.blocks, *emptied, *edit.blocks],
        clear=[*page.clear, *edit.clear],
        charts=[*page.charts, *edit.charts],
        widths=page.widths | edit.widths,
        choices=page.choices | edit.choices,
        hidden=page.hidden if edit.hidden is None else edit.hidden,
        position=page.position if edit.position is None else edit.position,
        active=page.active or edit.active,
        cursor=edit.cursor or page.cursor,
    )


def _legal_name(name: str, taken: Sequence[str]) -> str:
    """The nearest name that Excel allows for a sheet."""
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", name)[:_LONGEST_NAME].strip("'") or "Sheet"
    used = {other.lower() for other in taken}
    numbered = (stem[: _LONGEST_NAME - len(f" ({n})")] + f" ({n})" for n in count(2))
    return stem if stem.lower() not in used else next(n for n in numbered if n.lower() not in used)


def check_target(target: Path | str) -> None:
    """Raise if no workbook can be written there, so that a long run need not be lost."""
    target = Path(target)
    safe_files.refuse_unwritable(target)
    if target.suffix.lower() != ".xlsx":
        raise InputError.saying(
            f"The output is an .xlsx workbook, which Excel would not open as {target.name}. "
            "Give a name that ends in .xlsx.",
            f"出力は .xlsx 形式のブックなので、{target.name} という名前では Excel で"
            "開けません。.xlsx で終わる名前を指定してください。",
        )


def refuse_too_large(page: Page) -> None:
    rows, columns = page.size
    if rows > limits.EXCEL_ROWS or columns > limits.EXCEL_COLUMNS:
        raise InputError.saying(
            f"'{page.name}' would need {rows:,} rows and {columns:,} columns, but Excel has "
            f"{limits.EXCEL_ROWS:,} and {limits.EXCEL_COLUMNS:,}. Ask for a smaller result.",
            f"シート '{page.name}' には {rows:,} 行 × {columns:,} 列が必要ですが、Excel の"
            f"上限は {limits.EXCEL_ROWS:,} 行 × {limits.EXCEL_COLUMNS:,} 列です。"
            "出力の規模を小さくしてください。",
        )
