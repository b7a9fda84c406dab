"""The manual's reference page: `python -m xlvpa.analyses.manual docs/analyses/reference.md`."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from xlvpa.analyses.catalogue import ANALYSES
from xlvpa.analyses.declaration import Analysis
from xlvpa.core.options import FLAG, Option, as_cell
from xlvpa.tables.columns import InputTable

_INTRODUCTION = """\
# Analyses: commands, inputs and options

<!-- Made by: python -m xlvpa.analyses.manual docs/analyses/reference.md -->

[How analyses read and write](README.md) holds for all of them. An option `some_name` is the flag
`--some-name`, and the key `COMMAND.some_name` in `model_info`, TOML and `--set`. Where a default
depends on the data, the option's meaning gives it in brackets.
"""


def reference_page() -> str:
    overview = [(f"[`{a.command}`](#{a.command})", a.title.en, a.title.ja) for a in ANALYSES]
    parts = [_INTRODUCTION.rstrip(), _table(("Command", "Analysis", "Japanese"), overview)]
    return "\n\n".join([*parts, *(part for a in ANALYSES for part in _section(a))]) + "\n"


def _section(analysis: Analysis) -> Iterator[str]:
    yield f"## {analysis.command}"
    yield f"{analysis.help.en} The result sheet is `{analysis.result_sheet}`."
    for position, table in enumerate(analysis.inputs):
        yield from _input(table, table.flag if position else "--sheet")
    for table in analysis.further_inputs:
        yield from _input(table, table.flag)
    if analysis.options:
        yield _table(("Option", "Takes", "Default", "Meaning"), map(_option, analysis.options))
    if analysis.inherits:
        commands = ", then ".join(f"`{command}`" for command in analysis.inherits)
        yield f"An option that is not set here follows the key of the same name of {commands}."
    if functions := ", ".join(f"`{function.name}`" for function in analysis.functions):
        yield f"Cell functions: {functions}."


def _input(table: InputTable, flag: str) -> Iterator[str]:
    need = "" if table.required else ", optional"
    yield f"**{table.title.en}** (sheet `{table.sheet}` or `{flag}`{need})"
    rows = [
        (
            f"`{column.key}`" + ("" if column.required else " (optional)"),
            ", ".join(dict.fromkeys(column.spellings[1:])),
        )
        for column in table.columns
    ]
    if rows:
        yield _table(("Column", "Other headers"), rows)


def _option(option: Option) -> tuple[str, ...]:
    default = str(as_cell(option.default))
    default = default.lower() if option.kind is FLAG else default
    shown = "" if option.default in (None, (), "") else f"`{default}`"
    return f"`{option.key}`", option.kind.expects.en, shown, option.label.en


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = (header, ("---",) * len(header), *rows)
    cells = ((cell.replace("|", r"\|").replace("*", r"\*") for cell in line) for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference_page(), encoding="utf-8", newline="\n")
