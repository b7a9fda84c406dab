"""Finding the fleet of `data input` that a result belongs to."""

from collections.abc import Sequence

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.declaration import Request
from xlvpa.core import limits
from xlvpa.core.errors import InputError
from xlvpa.core.options import FLAG, Option, whole
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.spreadsheet.grid import Grid
from xlvpa.workbook.inputs.data_input import Frame, fleet_names, read_frame
from xlvpa.workbook.layout import SHEET

OPTIONS = (
    Option(
        "to_input",
        FLAG,
        False,
        Text(f"Put the result into '{SHEET}'", f"結果を '{SHEET}' に書き込む"),
    ),
    Option(
        "to_fleet",
        whole(1, limits.FLEETS),
        None,
        Text(
            "Number of the fleet to put it in (found by name)",
            "書き込む漁業の番号（省略時は名前で照合）",
        ),
    ),
)


def asked(request: Request) -> bool:
    return bool(request.options["to_input"] or request.options["to_fleet"])


def input_sheet(request: Request) -> tuple[Grid, Frame]:
    grid = request.book.find(SHEET) if request.book else None
    if grid is None:
        raise InputError.saying(
            f"There is no sheet '{SHEET}' to put the result into. Run this on the VPA's workbook.",
            f"書き込み先のシート '{SHEET}' がありません。VPA のブックで実行してください。",
        )
    return grid, read_frame(grid)


def fleet_number(name: str, known: Sequence[str]) -> int | None:
    """By its name or else its number, counting from 1."""
    for names in (known, [str(number) for number in range(1, len(known) + 1)]):
        if name and sample.same(name) in (spelt := [sample.same(other) for other in names]):
            return spelt.index(sample.same(name)) + 1
    return None


def match_fleets(request: Request, names: Sequence[str]) -> dict[str, int]:
    """The number in `data input` of each of these fleets that is there."""
    grid, frame = input_sheet(request)
    known, given = fleet_names(grid, frame.layout), request.options["to_fleet"]
    listed = ", ".join(f"{number} {name}".strip() for number, name in enumerate(known, start=1))
    numbers = {name: number for name in names if (number := fleet_number(name, known))}
    if len(names) == 1 and (given or len(known) == 1):
        numbers = {names[0]: given or 1} if (given or 1) <= len(known) else {}
    elif given:
        numbers = {name: number for name, number in numbers.items() if number == given}
    elif numbers and (absent := [name for name in names if name not in numbers]):
        request.warnings.append(
            Text(
                f"'{grid.name}' has no fleet {some(absent)}, so that is not put in.",
                f"'{grid.name}' に漁業 {some(absent)} がないため、その分は書き込んでいません。",
            )
        )
    if not numbers:
        key = f"{request.analysis.command}.to_fleet"
        raise InputError.saying(
            f"Which fleet of '{grid.name}' is meant? It has: {listed}. Use those names or "
            f"numbers in the column 'fleet', or give the number in {key}.",
            f"'{grid.name}' のどの漁業か決められません（{listed}）。"
            f"漁業の列にこの名前か番号を使うか、{key} に番号を指定してください。",
        )
    return numbers


def changed(fleets: Sequence[int]) -> Text:
    listed = ", ".join(map(str, sorted(fleets)))
    return Text(
        f"Fleet {listed} of '{SHEET}' now holds this result. Run the VPA again.",
        f"'{SHEET}' の漁業 {listed} にこの結果を書き込みました。VPA を再実行してください。",
    )
