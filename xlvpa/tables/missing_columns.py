"""What to tell the user when a table lacks a column, or a column lacks its header."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from xlvpa.core.errors import Problem
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Grid, address
from xlvpa.tables.columns import Column
from xlvpa.tables.headers import Header
from xlvpa.tables.typed import (
    is_words,
)

_MOST_HEADERS_NAMED = 20


def missing_columns(
    grid: Grid, wanted: Sequence[Column], seen: Header | None, *, can_name: bool = True
) -> Problem:
    names = Text.join(
        Text(f"'{column.key}'", " または ".join(dict.fromkeys((column.label.ja, column.key))))
        for column in wanted
    )
    listed = (
        ", ".join(name[:30] for name in islice(seen.names.values(), _MOST_HEADERS_NAMED))
        if seen
        else "-"
    )
    text = Text(
        f"'{grid.name}' has no column {names.en}. Its headers are: {listed}. "
        "Put each name at the top of its column.",
        f"'{grid.name}' に列（{names.ja}）がありません。今の見出し: {listed}。"
        "各列の先頭にこの名前を入力してください。",
    )
    if seen:
        unheaded = (no_name(seen, column) for column in seen.unheaded())
        text = Text.join([text, *unheaded, *_suggestion(wanted if can_name else (), seen)], " ", "")
    return Problem(text, grid.name, "A1")


def _suggestion(wanted: Sequence[Column], seen: Header) -> Iterator[Text]:
    """How to name the columns without changing the table, with the likeliest headers filled in."""
    taken = {place for places in seen.matches.values() for place in places}
    free = [name for place, name in seen.names.items() if place not in taken and is_words(name)]
    pairs = []
    for column in wanted if free else ():
        header = column.likeliest(name for name in free if not re.search(r'["$`%!\\\n]', name))
        pairs.append(f"{column.key}={header or 'HEADER'}")
        free = [name for name in free if name != header]
    if pairs:
        quoted = (pair if re.fullmatch(r"[\w.=-]+", pair) else f'"{pair}"' for pair in pairs)
        flags = " ".join(f"--column {pair}" for pair in quoted)
        yield Text(
            f"Or say which header is which (in a workbook, with the option column): {flags}",
            f"または、どの見出しがどの列かを指定します（ブックではオプション column）: {flags}",
        )


def no_name(header: Header, column: int) -> Text:
    where = f"'{header.view.grid.name}'!{address(*header.view.cell(header.row, column))}"
    return Text(
        f"The header in {where} is empty, so its values were not read. Type their name there.",
        f"{where} の見出しが空欄のため、その値は読んでいません。見出しを入力してください。",
    )
