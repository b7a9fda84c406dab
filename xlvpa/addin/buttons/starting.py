"""The buttons that open a new workbook: from the user's own table, or blank."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from xlvpa.addin.buttons.host import Host
from xlvpa.addin.buttons.placing import place
from xlvpa.addin.buttons.steps import Cancelled, open_book, with_warnings
from xlvpa.core import limits, terms
from xlvpa.core.errors import InputError
from xlvpa.core.setting_keys import option_for
from xlvpa.core.stock import FEWEST_YEARS
from xlvpa.core.stock_checks import FEWEST_AGES
from xlvpa.core.text import Text
from xlvpa.core.units import labelled, unit_words
from xlvpa.spreadsheet.grid import Book, address
from xlvpa.spreadsheet.page import FLAGGED, Page
from xlvpa.tables.typed import to_age, to_number, to_year
from xlvpa.workbook.inputs import data_input, model_info
from xlvpa.workbook.inputs.pages import Draft, draft_pages

if TYPE_CHECKING:
    from xlvpa.convert.from_sheet import Converted

_MOST_ORIGINS = 12
_ALREADY_OURS = Text(
    "This is already an xlvpa workbook. Press Run assessment.",
    "このブックはすでに xlvpa の形式です。「資源評価を実行」を押してください。",
)
_HOW_TO_POINT = Text(
    "Select the whole table of catch in numbers, with its years and ages, and press From this "
    "table again. Or press New workbook, and paste the numbers in.",
    "漁獲尾数の表を、年と年齢の見出しも含めて選択し、もう一度「この表から作成」を押してください。"
    "「新規ブック」を押して数値を貼り付けることもできます。",
)
_MADE = Text(
    "A new workbook was made from these cells. Your own is unchanged.",
    "次のセルを写して、新しいブックを作りました。元のブックは変更していません。",
)
_NEXT = Text(
    "Save the new workbook under a name, and press Run assessment.",
    "新しいブックに名前を付けて保存し、「資源評価を実行」を押してください。",
)


def from_table(host: Host) -> Text:
    converted = _converted(host, open_book(host))
    pages = {page.name: page for page in converted.pages}
    for blank in converted.blanks:
        pages[blank.sheet].put(*blank.cell, None, FLAGGED)
    first = next(((b.sheet, address(*b.cell)) for b in converted.blanks), None)
    _open(host, converted.pages, *first or (converted.pages[-1].name, "A1"))
    return with_warnings(_account(converted), converted.warnings)


def _converted(host: Host, book: Book) -> "Converted":
    """The sheet's one catch table, or else the table that is selected."""
    from xlvpa.convert.from_sheet import NO_TABLE, convert_sheet

    if book.actual_name(model_info.SHEET) and book.actual_name(data_input.SHEET):
        raise InputError(_ALREADY_OURS)
    sheet, cells = host.selection()
    name = location.name if (location := host.location()) else ""
    try:
        return convert_sheet(book, sheet, name=name)
    except InputError as error:
        if cells and cells.bottom > cells.top and cells.right > cells.left:
            return convert_sheet(book, sheet, cells, name)
        if error.problems[0].text.en.startswith(NO_TABLE.en):
            raise InputError(*error.problems, _HOW_TO_POINT) from None
        raise


def _account(converted: "Converted") -> Text:
    """What was taken from where, and what the user must do next."""
    lines = [
        labelled(Text.of("- ") + item + ": " + source, Text.of(unit) if unit else None)
        for item, unit, source, reason in converted.origins
        if reason
    ]
    sheet = converted.pages[-1].name
    more = Text(f"The sheet '{sheet}' has the details.", f"詳しくはシート '{sheet}' にあります。")
    parts = [Text.join([_MADE, *lines[:_MOST_ORIGINS], more], "\n", "\n")]
    if converted.blanks:
        ask = Text("Fill in the orange cells:", "オレンジ色のセルに、次の項目を入力してください。")
        wanted = ("- " + b.what + f": '{b.sheet}'!{address(*b.cell)}" for b in converted.blanks)
        parts.append(Text.join([ask, *wanted], "\n", "\n"))
    if not converted.missing and not (converted.ready and converted.blanks):
        parts.append(converted.state)
    return Text.join([*parts, _NEXT], "\n\n", "\n\n")


def _open(host: Host, pages: Sequence[Page], sheet: str, cell: str) -> None:
    host.new_book(pages[0].name)
    place(host, Book({}), pages, sheet, cell)


def new_workbook(host: Host) -> None:
    years = _ask_span(host, Text("First and last year", "最初の年と最後の年"), "2015-2024", to_year)
    ages = _ask_span(host, Text("Youngest and oldest age", "最若齢と最高齢"), "0-4", _age)
    fleets = to_number(_ask(host, terms.FLEET_COUNT, "1"))
    if not (
        FEWEST_YEARS <= len(years) <= limits.YEARS
        and FEWEST_AGES <= len(ages) <= limits.AGES
        and fleets in range(1, limits.FLEETS + 1)
    ):
        raise InputError.saying(
            f"A workbook has {FEWEST_YEARS} to {limits.YEARS} years, {FEWEST_AGES} to "
            f"{limits.AGES} ages and 1 to {limits.FLEETS} fleets.",
            f"年数は {FEWEST_YEARS}〜{limits.YEARS}、年齢の数は {FEWEST_AGES}〜{limits.AGES}、"
            f"漁業の数は 1〜{limits.FLEETS} にしてください。",
        )
    later = Text(" (may be left blank for now)", "（空欄のままにして、後で入力することもできます）")
    name = host.ask(str(option_for("name").label + later), "").strip() or None
    units = {key: _ask_unit(host, key, later) for key in ("catch_unit", "weight_unit")}
    blank = Draft.blank(len(ages), len(years), int(fleets or 1), name=name, **units)
    pages = draft_pages(replace(blank, first_year=years[0], first_age=ages[0]))
    _open(host, pages, data_input.SHEET, "F4")


def _ask(host: Host, question: Text, suggestion: str) -> str:
    if not (typed := host.ask(str(question), suggestion)):
        raise Cancelled
    return typed


def _ask_unit(host: Host, key: str, later: Text) -> str | None:
    """None is suggested: accepted unread, it could put every biomass out a thousandfold."""
    option = option_for(key)
    units = {str(n): str(unit) for n, unit in enumerate(option.kind.choices, start=1)}
    listed = Text.join((f"{n}: " + unit_words(unit) for n, unit in units.items()), ", ", "、")
    question = option.label + later + "\n" + listed
    while typed := host.ask(str(question), "").strip():
        try:
            return option.parse(units.get(unicodedata.normalize("NFKC", typed), typed))
        except InputError as error:
            question = error.problems[0].text + "\n" + listed
    return None


def _age(typed: str) -> int | None:
    return age[0] if (age := to_age(typed)) else None


def _ask_span(host: Host, what: Text, example: str, read: Callable[[str], int | None]) -> range:
    typed = _ask(host, what + Text(f", such as {example}", f"（例: {example}）"), example)
    ends = [read(end) for end in re.split(r"\s*[-－−‐–ー〜～~,、]\s*|\s+", typed.strip())]
    if len(ends) != 2 or ends[0] is None or ends[1] is None:
        remedy = Text(
            f': "{typed}" was not understood. Type it like {example}.',
            f": 「{typed}」を読み取れません。{example} のように入力してください。",
        )
        raise InputError(what + remedy)
    return range(ends[0], ends[1] + 1)
