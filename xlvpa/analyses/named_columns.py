"""The option `column`, which says what header a column of an input table has."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from xlvpa.core.errors import InputError
from xlvpa.core.options import Kind, Option
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import loose
from xlvpa.tables.columns import InputTable, columns_named
from xlvpa.tables.records import Records

COLUMN = "column"
LABEL = Text("The header of a column that has another name", "別の名前で入力した列の見出し")
# A header may hold commas itself, so only a comma before the next key divides.
_BETWEEN = re.compile(r"[,;、，；](?=[^,;、，；=＝]+[=＝])")


def column_option(tables: Sequence[InputTable]) -> Option:
    """Its value is `KEY=HEADER`, or several as a list or with commas between."""
    columns = [column for table in tables for column in table.columns]
    keys = {loose(name): c.key for c in columns for name in (c.label.ja, c.key)}
    keys |= {column.key: column.key for column in columns}

    def convert(value: Any) -> tuple[str, ...]:
        items = [value] if isinstance(value, str) else value
        typed = (pair for item in items for pair in _BETWEEN.split(_unbracketed(str(item))))
        named = []
        for pair in typed:
            key, header = (
                part.strip().strip("\"'") for part in re.split("[=＝]", pair, maxsplit=1)
            )
            if not header or not (known := keys.get(key) or keys.get(loose(key))):
                raise ValueError
            named.append(f"{known}={header}")
        return tuple(named)

    listed = ", ".join(dict.fromkeys(column.key for column in columns))
    expects = Text(f"KEY=HEADER, where KEY is one of {listed}", f"列名=見出し（列名は {listed}）")
    return Option(COLUMN, Kind(expects, convert), (), LABEL)


def _unbracketed(text: str) -> str:
    return text[1:-1] if text.startswith("[") and text.endswith("]") else text


def refuse_unused(named: Mapping[str, str], tables: Iterable[Records]) -> None:
    """A mistyped header must not leave an optional column out, or another in its place."""
    found = [records.header for records in tables]
    for key, name in named.items():
        if not any(key in h.matches and columns_named(h.names, [name]) for h in found):
            seen = ", ".join(name for header in found for name in header.names.values()) or "-"
            raise InputError.saying(
                f"{COLUMN} {key}={name} was not used: no table that was read has that header "
                f"over its '{key}'. The headers are: {seen}.",
                f"{COLUMN} の {key}={name} は使われていません。読み込んだ表にその見出しの列が"
                f"ありません。今の見出し: {seen}",
            )
