"""`xlvpa check`: every problem with an input, without fitting it."""

from pathlib import Path
from typing import Any

from xlvpa.assessment.checking import checked_job
from xlvpa.cli.console import echo, print_warnings
from xlvpa.cli.job_options import INPUT, SETTINGS, keys_from
from xlvpa.core.text import Text

HELP = Text(
    "List every problem with INPUT. Nothing is fitted or written.",
    "INPUT の問題をすべて挙げます。計算や書き出しはしません。",
)
PARAMETERS = (INPUT, *SETTINGS)


def command(source: Path, **options: Any) -> None:
    stock = checked_job(source, keys_from(**options), print_warnings).stock
    years, ages = stock.years, stock.ages
    fleets, indices = len(stock.fleet_catch), len(stock.indices)
    echo(
        f"No errors in {source}. Years {years[0]}-{years[-1]}, ages {ages[0]}-{ages[-1]}, "
        f"fleets {fleets}, indices {indices}.",
        f"{source} にエラーはありません。{years[0]}〜{years[-1]}年、"
        f"{ages[0]}〜{ages[-1]}歳、漁業 {fleets} 種類、指標値 {indices} 系列。",
    )
