"""The worked examples. Each is a module of this package with `pages() -> list[Page]`."""

from importlib import import_module

from xlvpa.spreadsheet.page import Page

EXAMPLES = (
    *("takabe", "hiramatsu", "saiko", "biwa", "recruitment"),
    *("flounder", "flounder_sheet", "lengths", "plaice"),
)


def example_pages(name: str) -> list[Page]:
    return import_module(f"xlvpa.examples.{name}").pages()
