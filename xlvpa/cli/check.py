"""`xlvpa check`: every problem with an input, without fitting it."""

from pathlib import Path
from typing import Any

import click

from xlvpa.assessment.checking import checked_job
from xlvpa.cli import job_options
from xlvpa.cli.console import print_warnings, say, subcommand


def command() -> click.Command:
    @subcommand(
        "check",
        "List every problem with INPUT. Nothing is fitted or written.",
        "INPUT の問題をすべて挙げます。計算や書き出しはしません。",
    )
    @job_options.input_argument()
    @job_options.settings_options()
    def check(source: Path, **options: Any) -> None:
        stock = checked_job(source, job_options.keys_from(**options), print_warnings).stock
        years, ages = stock.years, stock.ages
        fleets, indices = len(stock.fleet_catch), len(stock.indices)
        click.echo(
            say(
                f"No errors in {source}. Years {years[0]}-{years[-1]}, ages {ages[0]}-{ages[-1]}, "
                f"fleets {fleets}, indices {indices}.",
                f"{source} にエラーはありません。{years[0]}〜{years[-1]}年、"
                f"{ages[0]}〜{ages[-1]}歳、漁業 {fleets} 種類、指標値 {indices} 系列。",
            )
        )

    return check
