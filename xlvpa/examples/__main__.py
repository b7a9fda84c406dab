"""Rebuild the worked examples: `python -m xlvpa.examples DIR`."""

from pathlib import Path

import click

from xlvpa.core.text import speaking
from xlvpa.examples.catalogue import EXAMPLES, example_pages
from xlvpa.spreadsheet.saving import write_workbook

#: Those of the Japanese tutorial, whose reader has no command line to make them with.
IN_JAPANESE = ("flounder", "flounder_sheet")


@click.command(help="Write each worked example to FOLDER, and some in Japanese to FOLDER/ja.")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.argument("names", nargs=-1, type=click.Choice(list(EXAMPLES)))
def rebuild(folder: Path, names: tuple[str, ...]) -> None:
    for name in names or EXAMPLES:
        targets = {"en": folder} | ({"ja": folder / "ja"} if name in IN_JAPANESE else {})
        for language, place in targets.items():
            with speaking(language):
                write_workbook(place / f"{name}.xlsx", example_pages(name))
            click.echo(place / f"{name}.xlsx")


if __name__ == "__main__":
    rebuild()
