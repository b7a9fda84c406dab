"""Files in the form of frasyr's output, whose N and F are made here by projecting forwards."""

import numpy as np
import pytest

from tests.exchange.reading import opened
from xlvpa.core.errors import InputError

YEARS = range(2011, 2019)


def population(baranov=False, last_f=None):
    rng = np.random.default_rng(3)
    F = np.outer([0.4, 0.8, 1, 1], rng.uniform(0.4, 0.9, len(YEARS)))
    F[:, -1] = F[:, -4:-1].mean(axis=1) if last_f is None else last_f
    N = np.zeros_like(F)
    N[0], N[1:, 0] = rng.uniform(800, 1500, len(YEARS)), [500, 200, 100]
    for year in range(1, len(YEARS)):
        left = N[:, year - 1] * np.exp(-F[:, year - 1] - 0.4)
        N[1:, year] = [*left[:2], left[2:].sum()]
    share = F / (F + 0.4) * (1 - np.exp(-F - 0.4)) if baranov else np.exp(-0.2) * (1 - np.exp(-F))
    return N * share, F, N


def written(path, catch, F, N):
    def table(title, rows):
        rows = np.broadcast_to(rows, F.shape)
        lines = [",".join([str(age), *(f"{x:.15g}" for x in row)]) for age, row in enumerate(rows)]
        return ["", f"# {title}", ",".join(["", *map(str, YEARS)]), *lines]

    lines = [
        "# frasyr(@local) outputs at Mon Apr  1 09:00:00 2024 & stock",
        "# VPA results",
        *table("catch at age", catch),
        *table("maturity at age", [[0], [0.5], [1], [1]]),
        *table("weight at age for biomass calculation", [[30], [90], [200], [350]]),
        *table("weight at age for catch calculation", [[45], [110], [210], [350]]),
        *table("M at age", 0.4),
        *table("fishing mortality at age", F),
        *["", "# Current F", *map(str, F[:, -1])],
        *table("numbers at age", N),
        *["", "# YPR & SPR history ", ",perSPR,YPR", *(f"{year},20,50" for year in YEARS)],
    ]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({}, "with the default settings"),
        ({"baranov": True}, "catch_equation = baranov"),
        ({"last_f": [0.1, 0.5, 0.3, 0.3]}, "copied from the file, not estimated"),
    ],
)
def test_the_fit_gives_the_files_own_numbers(tmp_path, xlvpa, model, words):
    catch, F, N = population(**model)
    path = written(tmp_path / "vpa.csv", catch, F, N)
    stock, (note,) = opened(path)
    assert (stock.weight[1, 0], stock.catch_weight[1, 0], stock.maturity[1, 0]) == (90, 110, 0.5)
    assert words in note
    np.testing.assert_allclose(xlvpa("run", tmp_path, "--json").json["N"], N, rtol=1e-5)


def test_the_users_settings_overrule_the_files_last_year(tmp_path, xlvpa):
    path = written(tmp_path / "vpa.csv", *population(last_f=[0.1, 0.5, 0.3, 0.3]))
    ran = xlvpa("run", path, "--json", "--set", "to_year=2017", "--set", "plus_age=2")
    assert np.shape(ran.json["N"]) == (3, 7)
    assert "take the place of last_year, terminal_f" in ran.err


def test_numbers_that_cannot_be_repeated_are_told(tmp_path):
    catch, F, N = population()
    assert "nearest is 20.0% off" in opened(written(tmp_path / "a.csv", catch, F, N * 1.25))[1][0]


def test_a_bad_cell_is_named_by_its_place_in_the_file(tmp_path):
    path = written(tmp_path / "vpa.csv", *population())
    path.write_text(path.read_text().replace("1,0.5,0.5,", "1,0.5,50,"))
    with pytest.raises(InputError, match='!C14 holds "50"'):
        opened(path)


def test_a_corrupt_file_is_named_as_such(tmp_path):
    path = written(tmp_path / "vpa.csv", *population())
    path.write_bytes(path.read_bytes().replace(b"VPA", b"V\0A"))
    with pytest.raises(InputError, match="is corrupt"):
        opened(path)


def test_the_file_may_have_been_annotated_and_saved_by_excel(tmp_path):
    catch, F, N = population()
    path = written(tmp_path / "vpa.csv", catch, F, N)
    lines = path.read_text().replace("# catch at age", "# catch at age\n# 千尾").split("\n")
    padded = (line + "," * (len(YEARS) - line.count(",")) for line in lines)
    path.write_text("\n".join(padded), encoding="cp932")
    stock, (note,) = opened(path)
    np.testing.assert_allclose(stock.catch, catch)
    assert "gives its N" in note


def test_frasyrs_own_example(corpus, tmp_path, xlvpa):
    path = corpus / "frasyr" / "ex2_vpa.csv"
    start = path.read_text().split("\n").index("# numbers at age") + 2
    theirs = np.loadtxt(path, delimiter=",", skiprows=start, max_rows=4)[:, 1:]
    ours = xlvpa("run", path, "-o", tmp_path / "result.xlsx", "--json").json["N"]
    np.testing.assert_allclose(ours, theirs, rtol=1e-5)
