"""`xlvpa new`: a blank workbook, or a worked example."""

from pathlib import Path

import click

from xlvpa.cli.console import wrote
from xlvpa.cli.job_options import Flag
from xlvpa.core import limits, terms
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, choice, parse_options, whole
from xlvpa.core.setting_keys import option_for
from xlvpa.core.stock import FEWEST_YEARS
from xlvpa.core.stock_checks import FEWEST_AGES
from xlvpa.core.text import Text
from xlvpa.examples.catalogue import EXAMPLES, example_pages
from xlvpa.spreadsheet.safe_files import refuse_existing
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.key_rows import STOCK_KEYS
from xlvpa.workbook.inputs.pages import Draft, draft_pages

_SIZES = (
    Option("--ages", whole(FEWEST_AGES, limits.AGES), 5, Text("Number of ages", "年齢の数")),
    Option("--years", whole(FEWEST_YEARS, limits.YEARS), 10, Text("Number of years", "年数")),
    Option("--fleets", whole(1, limits.FLEETS), 1, terms.FLEET_COUNT),
)
_EXAMPLE = Option("--example", choice(*EXAMPLES), None, Text("A worked example", "計算例"))
_NEXT = Text(
    "Fill in the sheets 'data input' and 'model_info', and use xlvpa assess.",
    "シート 'data input' と 'model_info' に入力し、xlvpa assess で計算します。",
)


def _stock_flag(key: str) -> Flag:
    option = option_for(key)
    flags = " ".join(dict.fromkeys([f"--{key.replace('_', '-')}", f"--{key}"]))
    if option.kind.choices:
        return Flag(flags, option.label + ": " + option.kind.expects, metavar="UNIT")
    return Flag(flags, option.label, metavar="TEXT")


HELP = Text(
    "Make a blank workbook to fill in, or a worked example.",
    "入力用の空のブック、または計算例のブックを作ります。",
)
PARAMETERS = (
    click.Argument(["target"], metavar="OUT.xlsx", type=click.Path(path_type=Path)),
    *(Flag(size.key, size.label + f" ({size.default})", metavar="N") for size in _SIZES),
    *map(_stock_flag, STOCK_KEYS),
    Flag(_EXAMPLE.key, _EXAMPLE.label + f": {', '.join(EXAMPLES)}", metavar="NAME"),
)


def command(target: Path, **given: str | None) -> None:
    stock = {key: value for key in STOCK_KEYS if (value := given.pop(key))}
    asked = {f"--{key}": value for key, value in given.items() if value is not None}
    ages, years, fleets, example = parse_options((*_SIZES, _EXAMPLE), asked).values()
    if example and (stock or len(asked) > 1):
        raise InputError.saying(
            "An example has its own sizes, name and units. Give --example alone.",
            "計算例の大きさ・名前・単位は決まっています。--example だけにしてください。",
        )
    refuse_existing(target)
    blank = Draft.blank(ages, years, fleets, **stock)
    write_workbook(target, example_pages(example) if example else draft_pages(blank))
    wrote(target)
    if not example:
        click.echo(_NEXT)
