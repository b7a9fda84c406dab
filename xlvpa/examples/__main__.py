"""Rebuild the worked examples: `python -m xlvpa.examples DIR`."""

from pathlib import Path

import click

from xlvpa.core.text import speaking
from xlvpa.examples.catalogue import EXAMPLES, example_pages
from xlvpa.spreadsheet.saving import write_workbook


@click.command(help="Write each worked example, in English, to FOLDER.")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.argument("names", nargs=-1, type=click.Choice(list(EXAMPLES)))
def rebuild(folder: Path, names: tuple[str, ...]) -> None:
    with speaking("en"):
        for name in names or EXAMPLES:
            write_workbook(folder / f"{name}.xlsx", example_pages(name))
            click.echo(folder / f"{name}.xlsx")


if __name__ == "__main__":
    rebuild()
