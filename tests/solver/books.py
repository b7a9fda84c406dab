"""Small workbooks with stored Solver models."""

import math

import xlsxwriter
from scipy.optimize import brentq

from xlvpa.solver.models import stored_models
from xlvpa.spreadsheet.read.any_format import open_source

RELATIONS = {"<=": 1, "=": 2, ">=": 3, "int": 4, "bin": 5, "dif": 6}
GOALS = {"max": 1, "min": 2}
M = 0.4
#: Invented catches of five ages over six years.
CATCH = [
    [920, 1130, 760, 1040, 880, 990],
    [1510, 1320, 1690, 1180, 1470, 1260],
    [830, 790, 720, 900, 640, 810],
    [310, 350, 330, 290, 380, 270],
    [120, 110, 140, 130, 105, 150],
]


def model(objective, goal, changing, *constraints, non_negative=False, **more):
    """Solver's names. `goal` is "max", "min" or a value, and `~` stands for the sheet."""
    names = {"adj": changing, "typ": GOALS.get(goal, 3), "num": len(constraints)}
    names["neg"] = 1 if non_negative else 2
    if objective:
        names["opt"] = objective
    if goal not in GOALS:
        names["val"] = goal
    for number, (left, relation, *right) in enumerate(constraints, start=1):
        names |= {f"lhs{number}": left, f"rel{number}": RELATIONS[relation]}
        names[f"rhs{number}"] = right[0] if right else '"integer"'
    return {f"solver_{key}": value for key, value in (names | more).items() if value is not None}


def write(path, sheets, names=()):
    """`sheets` maps a name to its cells and its names. A cell may be (formula, saved value)."""
    with xlsxwriter.Workbook(path) as book:
        for title, (cells, _) in sheets.items():
            sheet = book.add_worksheet(title)
            for place, content in cells.items():
                formula, saved = content if isinstance(content, tuple) else (content, "")
                if ":" in place:
                    sheet.write_array_formula(place, formula, None, saved)
                elif str(formula).startswith("="):
                    sheet.write_formula(place, formula, None, saved)
                else:
                    sheet.write(place, content)
        for title, (_, local) in sheets.items():
            quoted = "'" + title.replace("'", "''") + "'!"
            for name, formula in local.items():
                book.define_name(quoted + name, "=" + str(formula).replace("~", quoted))
        for name, formula in dict(names).items():
            book.define_name(name, f"={formula}")
    return path


def vpa_cells(start, catch=CATCH):
    """An untuned Pope VPA. Catch is in rows 1-5, N in 11-15, F in 21-25; F25 is the unknown."""
    cells = {}
    for age, row in enumerate(catch, start=1):
        for year, column in enumerate("ABCDEF"):
            c, n, f = (f"{column}{age + offset}" for offset in (0, 10, 20))
            cells[c] = row[year]
            if age == 5 or column == "F":
                cells[n] = f"={c}*EXP({M}/2)/(1-EXP(-{f}))"
                cells[f] = f"={column}24" if column != "F" else f"=AVERAGE(C{age + 20}:E{age + 20})"
            else:
                cells[n] = f"={'ABCDEF'[year + 1]}{age + 11}*EXP({M})+{c}*EXP({M}/2)"
                cells[f] = f"=-LN(1-{c}*EXP({M}/2)/{n})"
    return cells | {"F25": start, "H1": "=F25/F24", "H2": "=F25-F24", "H3": "=H2^2"}


def vpa_root(catch=CATCH):
    """The same VPA in plain arithmetic."""

    def gap(terminal):
        def fishing(age, year):
            if year == 5:
                return terminal if age == 4 else sum(fishing(age, y) for y in (2, 3, 4)) / 3
            if age == 4:
                return fishing(3, year)
            return -math.log(1 - catch[age][year] * math.exp(M / 2) / numbers(age, year))

        def numbers(age, year):
            taken = catch[age][year] * math.exp(M / 2)
            if age == 4 or year == 5:
                return taken / (1 - math.exp(-fishing(age, year)))
            return numbers(age + 1, year + 1) * math.exp(M) + taken

        return terminal - fishing(3, 5)

    return brentq(gap, 0.01, 5, xtol=1e-14)


def models_in(path):
    return stored_models(open_source(path))
