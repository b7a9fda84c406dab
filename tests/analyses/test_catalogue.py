import json
import re
import subprocess
import sys
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

from xlvpa.analyses.catalogue import ANALYSES
from xlvpa.analyses.manual import reference_page
from xlvpa.analyses.pages import input_page, outcome_cells, outcome_json, outcome_pages
from xlvpa.analyses.request import make_request, perform
from xlvpa.analyses.topics import COMMANDS
from xlvpa.cli.analysis import command_for
from xlvpa.core.choice_names import CHOICE_NAMES
from xlvpa.core.errors import InputError
from xlvpa.core.text import speaking
from xlvpa.examples.catalogue import EXAMPLES, example_pages
from xlvpa.spreadsheet.grid import Book, loose
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.job import INPUT_SHEETS
from xlvpa.workbook.results.pages import OUTPUT_SHEETS

every_analysis = pytest.mark.parametrize("analysis", ANALYSES, ids=lambda a: a.command)
#: Where an analysis has no table of its own, or should be shown on another stock than takabe.
STOCKS = {
    "recruit": "recruitment",
    "msy": "recruitment",
    "project": "recruitment",
    "adopt": "recruitment",
    "separable": "hiramatsu",
    "length_ages": "lengths",
}
NEED_OPTIONS = {"by_year_and_fleet"}


@cache
def example(name):
    with speaking("ja"):
        return Book.of(page.grid() for page in example_pages(name))


def home_of(analysis):
    def tables_held(name):
        return sum(table.sheet in example(name).names for table in analysis.inputs)

    return STOCKS.get(analysis.command) or max(EXAMPLES, key=tables_held)


@every_analysis
def test_it_runs_on_its_worked_example(analysis, tmp_path):
    request = make_request(analysis, book=example(home_of(analysis)), seed=1)
    with speaking("ja"):
        outcome = perform(request)
        pages = outcome_pages(analysis, request, outcome)
        wanted = {function.shows for function in analysis.functions} - NEED_OPTIONS
        shown = [outcome_cells(outcome, shows) for shows in wanted]
    keys = [part.key for part in (*outcome.figures, *outcome.tables)]
    assert list(json.loads(json.dumps(outcome_json(outcome), allow_nan=False))) == [
        *keys,
        *["interval_scope"] * bool(outcome.scope),
        "warnings",
    ]
    assert "seed" not in keys
    for table in outcome.tables:
        assert len({field.key for field in table.fields}) == len(table.fields)
    for cells in shown:
        assert any(isinstance(value, float) for row in cells for value in row)
    assert pages[0].name == analysis.result_sheet
    assert pages[0].charts
    raw = {word for *_, word, _ in pages[0].cells()} & set(CHOICE_NAMES)
    assert raw <= {"Fcurrent", "t"}
    places = Counter((row, column) for row, column, *_ in pages[0].cells())
    assert max(places.values()) == 1
    assert write_workbook(tmp_path / "result.xlsx", pages[:1]) == []


@every_analysis
def test_blank_input_sheets_get_a_message(analysis):
    book = Book.of(input_page(table).grid() for table in analysis.inputs)
    with pytest.raises(InputError):
        perform(make_request(analysis, book=book))


@every_analysis
def test_its_flags_and_headers_do_not_clash(analysis):
    parameters = command_for(analysis).params
    flags = [flag for p in parameters for flag in (*p.opts, *p.secondary_opts)] + [
        "--lang",
        "--help",
    ]
    assert len(set(flags)) == len(flags)
    options = {option.key for option in analysis.options}
    assert all(set(function.arguments) <= options for function in analysis.functions)
    assert set(analysis.inherits) <= {other.command for other in ANALYSES}


def test_names_are_unique_and_fit_a_workbook():
    assert tuple(analysis.command for analysis in ANALYSES) == COMMANDS
    inputs = {table.sheet for analysis in ANALYSES for table in analysis.inputs}
    sheets = [*inputs, *(a.result_sheet for a in ANALYSES), *{*INPUT_SHEETS, *OUTPUT_SHEETS}]
    assert len(set(map(loose, sheets))) == len(sheets)
    assert all(len(sheet) <= 31 for sheet in sheets)
    functions = [function.name for analysis in ANALYSES for function in analysis.functions]
    assert len(set(functions)) == len(functions)
    assert all(re.fullmatch("VPA_[A-Z_]+", name) for name in functions)


def test_the_catalogue_loads_no_heavy_library():
    heavy = "{'scipy', 'matplotlib', 'openpyxl', 'xlsxwriter'}"
    code = f"import sys, xlvpa.cli.analysis; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_the_reference_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "analyses" / "reference.md"
    remedy = "Run: python -m xlvpa.analyses.manual docs/analyses/reference.md"
    assert page.read_text(encoding="utf-8") == reference_page(), remedy
