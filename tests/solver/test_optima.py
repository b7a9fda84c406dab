"""Models whose answers are known from calculus or from a textbook."""

import math

import numpy as np
import pytest

from tests.solver.books import model, vpa_cells, vpa_root

HS71 = {"A1": 1, "A2": 5, "A3": 5, "A4": 1, "B1": "=A1*A4*(A1+A2+A3)+A3"}
HS71 |= {"C1": "=PRODUCT(A1:A4)", "C2": "=SUMSQ(A1:A4)"}
PLANT = {"A1": 0, "A2": 0, "B1": "=3*A1+5*A2", "C1": "=A1", "C2": "=2*A2", "C3": "=3*A1+2*A2"}
PLANT |= {"D1": 4, "D2": 12, "D3": 18}
TWO = "~A1:A2"

# name: cells, model, objective, values of A1, A2...
KNOWN = {
    "maximum": (
        {"A1": 0.1, "B1": "=A1*EXP(-2*A1)"},
        model("~B1", "max", "~A1"),
        0.5 / math.e,
        [0.5],
    ),
    "rosenbrock": (
        {"A1": -1.2, "A2": 1, "B1": "=100*(A2-A1^2)^2+(1-A1)^2"},
        model("~B1", "min", TWO),
        0,
        [1, 1],
    ),
    "blank starts and a union": (
        {"B1": "=(A1-2)^2+(A2+3)^2+(A3-4)^2+7"},
        model("~B1", "min", "~$A$1:$A$2,~$A$3,~$A$1"),
        7,
        [2, -3, 4],
    ),
    "non-negative": (
        {"A1": 1, "A2": 1, "B1": "=(A1-2)^2+(A2+3)^2"},
        model("~B1", "min", TWO, non_negative=True),
        9,
        [2, 0],
    ),
    "its own lower bound overrides non-negative": (
        {"A1": 1, "A2": 1, "B1": "=(A1+2)^2+(A2+3)^2"},
        model("~B1", "min", TWO, ("~A2", ">=", -1), non_negative=True),
        8,
        [0, -1],
    ),
    "no setting for non-negative": (
        {"A1": 1, "B1": "=(A1+2)^2"},
        model("~B1", "min", "~A1", neg=None),
        0,
        [-2],
    ),
    "stale constraints": (
        {"A1": 1, "B1": "=(A1-5)^2"},
        model("~B1", "min", "~A1", lhs1="~A1", rel1=1, rhs1=2, lhs2="#REF!"),
        0,
        [5],
    ),
    "a formula and R1C1 text on the right": (
        {"A1": 9, "A2": 9, "D1": 3, "B1": "=(A1-9)^2+(A2-9)^2"},
        model("~B1", "min", TWO, ("~A1", "<=", "~$D$1*2"), ("~A2", "<=", '"R1C4"')),
        45,
        [6, 3],
    ),
    "a changing cell on the right": (
        {"A1": 0, "A2": 0, "B1": "=(A1-4)^2+(A2-2)^2"},
        model("~B1", "min", TWO, ("~A1", "<=", "~A2")),
        2,
        [3, 3],
    ),
    "Hock and Schittkowski 71": (
        HS71,
        model(
            *("~B1", "min", "~A1:A4", ("~C1", ">=", 25), ("~C2", "=", 40)),
            *(("~A1:A4", ">=", 1), ("~A1:A4", "<=", 5)),
        ),
        17.0140173,
        [1, 4.7429996, 3.8211500, 1.3794083],
    ),
    "repeated equalities": (
        {"A1": 0, "A2": 0, "B1": "=A1^2+2*A2^2", "C1": "=A1+A2", "C2": "=2*C1-3"},
        model("~B1", "min", TWO, ("~C1:C2", "=", 3), ("~C1", "=", 3)),
        6,
        [2, 1],
    ),
    "a curved constraint from outside": (
        {"A1": 10, "A2": -7, "B1": "=A1+A2", "C1": "=A1^2+A2^2"},
        model("~B1", "max", TWO, ("~C1", "<=", 2)),
        2,
        [1, 1],
    ),
    "one cell against a constraint": (
        {"A1": 0.1, "B1": "=A1*EXP(-A1/3)", "C1": "=EXP(-2*A1)"},
        model("~B1", "max", "~A1", ("~C1", ">=", 0.3)),
        -math.log(0.3) / 2 * 0.3 ** (1 / 6),
        [-math.log(0.3) / 2],
    ),
    "linear": (
        PLANT,
        model("~B1", "max", TWO, ("~C1:C3", "<=", "~D1:D3"), non_negative=True),
        36,
        [2, 6],
    ),
    "linear integer": (
        {"A1": 0, "A2": 0, "B1": "=5*A1+8*A2", "C1": "=A1+A2", "C2": "=5*A1+9*A2"},
        model(
            "~B1", "max", TWO, ("~C1", "<=", 6), ("~C2", "<=", 45), (TWO, "int"), non_negative=True
        ),
        40,
        [0, 5],
    ),
    "binary": (
        {"B1": "=60*A1+100*A2+120*A3", "C1": "=10*A1+20*A2+30*A3"},
        model("~B1", "max", "~A1:A3", ("~C1", "<=", 50), ("~A1:A3", "bin")),
        220,
        [0, 1, 1],
    ),
    "nonlinear integer": (
        {"B1": "=(A1-2.6)^2+(A1*A2-11)^2"},
        model("~B1", "min", TWO, (TWO, "int"), (TWO, "<=", 9), non_negative=True),
        1.16,
        [3, 4],
    ),
    "all different": (
        {"B1": "=2*A1+9*A2+5*A3"},
        model("~B1", "min", "~A1:A3", ("~A1:A3", "dif")),
        25,
        [3, 1, 2],
    ),
    "constraints alone": (
        {"A1": 3, "A2": 1, "C1": "=A1^2+A2^2", "C2": "=A1*A2"},
        model(None, "max", TWO, ("~C1", "=", 25), ("~C2", "=", 12)),
        None,
        [4, 3],
    ),
    "the nearest root": ({"A1": -1, "B1": "=A1^2"}, model("~B1", 9, "~A1"), 9, [-3]),
    "a root beside a pole": (
        {"A1": 1, "B1": "=1/(A1-2.2)"},
        model("~B1", 1.25, "~A1"),
        1.25,
        [3],
    ),
    "a target that is only touched": (
        {"A1": 1, "A2": 1, "B1": "=(A1-3)^2+(A1*A2-6)^2"},
        model("~B1", 0, TWO),
        0,
        [3, 2],
    ),
    "no saved target means zero": (
        {"A1": 1, "B1": "=A1^3-8"},
        model("~B1", 0, "~A1", val=None),
        0,
        [2],
    ),
    "a tiny root": ({"A1": 1, "B1": "=LN(A1*1E11)"}, model("~B1", 0, "~A1"), 0, [1e-11]),
    "a tiny optimum": ({"A1": 1, "B1": "=LN(A1*1E11)^2+1"}, model("~B1", "min", "~A1"), 1, [1e-11]),
    "badly scaled": (
        {"A1": 1, "A2": 1, "B1": "=(A1*1E8-3)^2+(A2/1E9-2)^2+(A1*A2-60)^2/1E4"},
        model("~B1", "min", TWO),
        0,
        [3e-8, 2e9],
    ),
    "badly scaled in logs": (
        {"A1": 1, "A2": 1, "B1": "=LN(A1*A2/20)^2+LN(A2/1E10)^2+5"},
        model("~B1", "min", TWO),
        5,
        [2e-9, 1e10],
    ),
    "a tiny objective": (
        {"A1": 1, "A2": 1, "B1": "=1E-14*((A1-3)^2+(A2-4)^2+1)"},
        model("~B1", "min", TWO),
        1e-14,
        [3, 4],
    ),
    "a date": (
        {"A1": 45000, "B1": "=-EXP(-((A1-45002.5)^2)/8)"},
        model("~B1", "min", "~A1"),
        -1,
        [45002.5],
    ),
    "error values on the way": (
        {"A1": 0.999, "A2": 50, "B1": "=3*LN(A1)+7*LN(1-A1)+4*LN(A2)-2*A2"},
        model("~B1", "max", TWO),
        3 * math.log(0.3) + 7 * math.log(0.7) + 4 * math.log(2) - 4,
        [0.3, 2],
    ),
    "an error value at the start": (
        {"A1": 0, "A2": 0, "B1": ("=A1+4/A1+A2-LN(A2)", "#DIV/0!")},
        model("~B1", "min", TWO),
        5,
        [2, 1],
    ),
    "an optimum at zero": (
        {"A1": 3, "A2": 2, "B1": "=A1^2+A2^2+1"},
        model("~B1", "min", TWO),
        1,
        [0, 0],
    ),
    "a saddle at the start": (
        {"A1": 0, "A2": 0, "B1": "=(A1*A2-4)^2+(A1-A2)^2"},
        model("~B1", "min", TWO, non_negative=True),
        0,
        [2, 2],
    ),
    "a better hollow elsewhere": (
        {"A1": 1, "B1": "=(A1-1)^2*(A1-6)^2+(A1-6)^2/10"},
        model("~B1", "min", "~A1"),
        0,
        [6],
    ),
    "a start on a plateau": (
        {"A1": 1, "A2": 1e8, "B1": "=(A1-2)^2+(MIN(A2,900)-500)^2"},
        model("~B1", "min", TWO),
        0,
        [2, 500],
    ),
    "corners": (
        {"A1": 0, "A2": 0, "B1": "=10*ABS(A1-A2)+ABS(A1+A2-6)+1"},
        model("~B1", "min", TWO),
        1,
        [3, 3],
    ),
    "a function without a short cut": (
        {"A1": 1, "A2": 3, "D1": 1, "D2": 3, "D3": 8}
        | {f"C{n}": f"=LN(NORMDIST(D{n},$A$1,$A$2,FALSE))" for n in (1, 2, 3)}
        | {"B1": "=SUM(C:C)"},
        model("~B1", "max", TWO),
        -1.5 * math.log(2 * math.pi * 26 / 3) - 1.5,
        [4, math.sqrt(26 / 3)],
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_answers(solve, name):
    cells, names, objective, values = KNOWN[name]
    entry = solve(cells, names)
    assert entry["status"] == "solved", entry["message"]
    assert (entry["objective"] or 0) == pytest.approx(
        objective or 0, rel=1e-8, abs=0 if objective else 1e-10
    )
    for row, value in enumerate(values, start=1):
        assert entry["cells"][f"A{row}"] == pytest.approx(value, rel=1e-6, abs=0 if value else 1e-6)
    assert "not unique" not in entry["message"]


FORMS = {
    "ratio": ("~H1", 1),
    "difference": ("~H2", 0),
    "square": ("~H3", "min"),
    "touch": ("~H3", 0),
}
#: The oldest fish become ever more plentiful, so that only F = 0 balances the equation.
NO_ROOT = [[c * 3**age for c in [100, 110, 90, 105, 95, 100]] for age in range(5)]


@pytest.mark.parametrize("start", [0, 1e-13, 1e-7, 0.02, 1, 30])
@pytest.mark.parametrize("form", FORMS)
def test_the_real_root_of_a_vpa_is_found_from_any_start(solve, form, start):
    entry = solve(vpa_cells(start), model(*FORMS[form], "~F25"))
    assert entry["cells"] == {"F25": pytest.approx(vpa_root(), rel=1e-6)}, entry["message"]


@pytest.mark.parametrize("bounds", [(), [("~F25", ">=", 0)], [("~F25", ">=", 0.01)]])
@pytest.mark.parametrize("form", FORMS)
def test_the_false_root_of_a_vpa_is_no_answer(solve, form, bounds):
    entry = solve(vpa_cells(0.5, NO_ROOT), model(*FORMS[form], "~F25", *bounds))
    assert entry["status"] == "failed"
    assert form == "ratio" or "false root" in entry["message"]


def test_the_false_root_is_no_answer_behind_an_error_guard(solve):
    cells = vpa_cells(0, NO_ROOT) | {"H4": "=IFERROR(H3,0)"}
    assert "false root" in solve(cells, model("~H4", "min", "~F25", non_negative=True))["message"]


def growth(lengths, start):
    cells = dict(zip(("A1", "A2"), start, strict=True)) | {"B1": f"=SUM(E1:E{len(lengths)})"}
    for age, length in enumerate(lengths, start=1):
        cells |= {f"D{age}": length, f"E{age}": f"=(D{age}-$A$1*(1-EXP(-$A$2*{age})))^2"}
    return cells


STRAIGHT = [10, 19.5, 30.5, 40, 51, 62]
UNSOLVABLE = {
    "unbounded": ({"A1": 1, "B1": "=2*A1"}, model("~B1", "max", "~A1"), "Running away"),
    "unbounded in two": (
        {"B1": "=A1+A2", "C1": "=A1-A2"},
        model("~B1", "max", TWO, ("~C1", "<=", 1)),
        "Running away",
    ),
    "an asymptote": ({"A1": 1, "B1": "=1-EXP(-A1)"}, model("~B1", "max", "~A1"), "Running away"),
    "a slow asymptote": (
        {"A1": 1, "A2": 1, "B1": "=1/A1+(A2-2)^2+1"},
        model("~B1", "min", TWO),
        "gets better: A1",
    ),
    "a logarithm that sinks": (
        {"B1": "=(EXP(A1)+1)^2+(A2-2)^2"},
        model("~B1", "min", TWO),
        "gets better: A1",
    ),
    "a target at infinity": (
        {"A1": 1, "B1": "=1-EXP(-A1)"},
        model("~B1", 1, "~A1"),
        "Running away",
    ),
    "growth with no limit": (
        growth(STRAIGHT, (80, 0.2)),
        model("~B1", "min", TWO, non_negative=True),
        "gets better: A1",
    ),
    "saved after running away": (
        growth(STRAIGHT, (1e7, 1e-6)),
        model("~B1", "min", TWO, non_negative=True),
        "gets better: A1",
    ),
    "a runaway into rounding": (
        {"A1": 4, "A2": -1, "B1": "=SUM(E1:E6)"}
        | {
            f"E{age}": f"=({length}-EXP(A1)*(1-EXP(-EXP(A2)*{age})))^2"
            for age, length in enumerate(STRAIGHT, start=1)
        },
        model("~B1", "min", TWO),
        "Running away",
    ),
    "a runaway into overflow": (
        {"A1": 1, "A2": 4, "B1": "=SUM(E1:E10)"}
        | {f"E{age}": f"=({int(age > 5)}-1/(1+EXP(-A1*({age}-A2))))^2" for age in range(1, 11)},
        model("~B1", "min", TWO),
        "gets better: A1",
    ),
    "out of reach": ({"A1": 1, "B1": "=A1^2+2"}, model("~B1", 1, "~A1"), "B1 = 2,"),
    "only a pole": (
        {"A1": 1, "B1": "=1/(A1-2.1)"},
        model("~B1", 0, "~A1", ("~A1", "<=", 9), non_negative=True),
        "target",
    ),
    "only a jump": ({"A1": 1, "B1": "=A1+IF(A1>2,5,0)"}, model("~B1", 4, "~A1"), "target"),
    "contradiction": (
        {"B1": "=A1^2+A2^2", "C1": "=A1+A2"},
        model("~B1", "min", TWO, ("~C1", ">=", 3), ("~C1", "<=", 2)),
        "constraints",
    ),
    "crossed bounds": (
        {"B1": "=A1"},
        model("~B1", "min", "~A1", ("~A1", "<=", -1), non_negative=True),
        "at most -1",
    ),
    "flat": ({"A1": 1, "B1": "=0*A1+3"}, model("~B1", "min", "~A1"), "no difference"),
    "unconnected": ({"A1": 1, "B1": "=3+4"}, model("~B1", "min", "~A1"), "no difference"),
    "always an error": (
        {"A1": 1, "C1": "=1/D1", "B1": "=A1^2+C1"},
        model("~B1", "min", "~A1"),
        "'S'!C1",
    ),
}


@pytest.mark.parametrize("name", UNSOLVABLE)
def test_no_answer_is_passed_off(solve, name):
    cells, names, reason = UNSOLVABLE[name]
    entry = solve(cells, names)
    assert entry["status"] == "failed", entry
    assert reason in entry["message"]


@pytest.mark.parametrize("formula", ["=(A1+A2-30)^2+1", "=(A1*A2-600)^2+1", "=(A1-3)^2+0*A2+1"])
def test_an_optimum_that_is_not_unique_says_so(solve, formula):
    entry = solve({"A1": 1, "A2": 2, "B1": formula}, model("~B1", "min", TWO))
    assert entry["objective"] == pytest.approx(1), entry["message"]
    assert "not unique" in entry["message"]


def test_a_local_optimum_of_an_unbounded_objective_says_so(solve):
    entry = solve({"A1": 2, "B1": "=A1^3-3*A1"}, model("~B1", "min", "~A1"))
    assert entry["cells"] == {"A1": pytest.approx(1)}
    assert "only a local optimum" in entry["message"]


def test_a_line_through_calendar_years_matches_least_squares(solve):
    years, catches = np.arange(2001, 2011), np.array([5, 7, 6, 9, 12, 11, 14, 13, 17, 18.0])
    cells = {"B1": "=SUMXMY2(D1:D10,E1:E10)"}
    for row, (year, catch) in enumerate(zip(years, catches, strict=True), start=1):
        cells |= {f"D{row}": catch, f"E{row}": f"=$A$1*{year}+$A$2"}
    entry = solve(cells, model("~B1", "min", TWO))
    assert list(entry["cells"].values()) == pytest.approx(np.polyfit(years, catches, 1), rel=1e-6)
    assert "not unique" not in entry["message"]
