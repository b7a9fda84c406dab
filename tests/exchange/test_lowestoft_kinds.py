"""Files are told apart by their first value: each is written with its own."""

import itertools

import pytest

from tests.exchange.reading import opened
from xlvpa.core.errors import InputError

BASE = {"a.txt": ("Cod", 2, 100), "b.txt": ("Cod", 5, 0.2)}


def read(folder, files, listed=True):
    for name, (title, code, value) in files.items():
        text = f"{title}\n1 {code}\n2001 2003\n1 3\n2\n{value} {value} {value}\n"
        (folder / name).write_text(text, encoding="utf-8")
    if listed:
        (folder / "list.txt").write_text("\n".join(["Cod", "1", *files]), encoding="utf-8")
    stock, warnings = opened(folder)
    tables = {name: getattr(stock, name) for name in ("catch", "catch_weight", "weight", "M")}
    tables["maturity"] = stock.maturity
    firsts = {name: table[0, 0] for name, table in tables.items() if table is not None}
    return firsts, " ".join(warnings)


@pytest.mark.parametrize(
    ("title", "code", "table"),
    [
        ("West of Scotland cod, combined stock: mean weight at age (kg)", 3, "catch_weight"),
        ("Cod, combined stock, CATCH WTS kg LANDINGS ONLY", 3, "catch_weight"),
        ("Weight of catch at age - catch.wt (units : kg )", 3, "catch_weight"),
        ("Mean weight at age in the stock (taken from the catch)", 4, "weight"),
        ("Stock weights before spawning", 4, "weight"),
        ("Catch and stock weights", 4, "weight"),
        ("Mean weights at age (stock), as in the Q1 catch", 4, "weight"),
        ("マアジ 資源の平均体重", 4, "weight"),
        ("Proportion mature at spawning time, Division 3M", 6, "maturity"),
        ("Cod in 7e-k, data call of 2004", 6, "maturity"),
    ],
)
def test_ordinary_titles_contradict_nothing(tmp_path, title, code, table):
    found, warnings = read(tmp_path, BASE | {"c.txt": (title, code, 0.7)})
    assert found[table] == 0.7 and "taken as" not in warnings


def test_the_order_of_the_list_counts_for_nothing(tmp_path):
    files = BASE | {"c.txt": ("Cod", 3, 3), "d.txt": ("Cod", 4, 4)}
    for order in itertools.permutations(files):
        found, warnings = read(tmp_path, {name: files[name] for name in order})
        assert (found, warnings) == ({"catch": 100, "catch_weight": 3, "weight": 4, "M": 0.2}, "")


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"c.txt": ("Maturity", 4, 1)}, "Line 2 of c.txt has the code 4.*Change the code to 6"),
        ({"WEST.txt": ("Cod", 3, 1)}, "WEST.txt has the code 3.*name says weights in the stock"),
        ({"a.txt": ("Fishing mortality", 2, 1)}, "title .* says fishing mortality"),
        ({"c.txt": ("Stock numbers", 3, 900)}, "title .* says stock numbers"),
        ({"c.txt": ("Stock weight", 3, 1), "d.txt": ("Catch weight", 4, 2)}, "c.txt has the code"),
        ({"c.txt": ("Cod", 3, 1), "d.txt": ("Cod", 3, 2)}, "c.txt .* and d.txt .* they differ"),
        ({"c.txt": ("Catch numbers, revised", 2, 90)}, "both give catch numbers"),
        ({"a.txt": ("Discards in numbers", 2, 9)}, "no file of catch numbers"),
    ],
)
def test_a_contradiction_is_refused(tmp_path, files, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, BASE | files)


@pytest.mark.parametrize(
    "files",
    [
        {"c.txt": ("Catch weight", 3, 1), "d.txt": ("Stock weight", 3, 2)},
        {"c.txt": ("Catch weight", 3, 1), "d.txt": ("Catch weight", 4, 2)},
        {"cw.dat": ("Catch weight", 3, 1), "sw.dat": ("Catch weight", 3, 2)},
        {"COD_WECA.TXT": ("Catch weight", 4, 1), "WEST.TXT": ("Stock weight", 3, 2)},
        {"cw.dat": ("Generated file", 1, 1), "sw.dat": ("Generated file", 1, 2)},
    ],
)
def test_plain_evidence_outweighs_a_slip_and_is_told(tmp_path, files):
    found, warnings = read(tmp_path, BASE | files, listed=False)
    assert (found["catch_weight"], found["weight"]) == (1, 2)
    assert f"{list(files)[1]} is taken as weights in the stock" in warnings


def test_the_whole_catch_is_chosen_among_files_with_one_code(tmp_path):
    files = {
        "1.txt": ("Landings numbers at age", 2, 70),
        "2.txt": ("Numbers at age, landings + discards", 2, 100),
        "3.txt": ("Discard numbers at age", 2, 30),
        "lw.dat": ("land.mean.weight", 2, 1.5),
        "cw.dat": ("Mean weight in the catch", 3, 1),
        "dw.dat": ("Mean weight in the catch", 3, 0.5),
        "lf.dat": ("Generated file", 1, 0.7),
        "n.txt": ("Stock numbers", 12, 900),
        "f.txt": ("Fishing mortality", 2, 0.6),
        "b.txt": BASE["b.txt"],
    }
    found, warnings = read(tmp_path, files, listed=False)
    assert found == {"catch": 100, "catch_weight": 1, "M": 0.2}
    assert "not used: 1.txt, 3.txt, dw.dat, f.txt, lf.dat, lw.dat, n.txt." in warnings
    (tmp_path / "2.txt").unlink()
    found, warnings = read(tmp_path, {}, listed=False)
    assert (found["catch"], found["catch_weight"]) == (70, 1.5)
    assert "discards in 3.txt are not added" in warnings
