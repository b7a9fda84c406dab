"""Sets that were once misread or refused. All but one hold the same invented whiting stock."""

import re
import warnings

import numpy as np
import pytest

import xlvpa as package
from tests.cases import copy_of
from tests.exchange.test_frasyr_output import population, written
from xlvpa.spreadsheet.read.any_format import read_book


@pytest.mark.parametrize(
    ("case", "source"),
    [
        ("lowestoft-codes-are-serial-numbers", "index.txt"),
        ("lowestoft-codes-are-serial-numbers", "."),
        ("lowestoft-folder-without-index", "."),
        ("lowestoft-no-landings-file", "index.txt"),
        ("lowestoft-no-landings-file", "."),
        ("lowestoft-weights-swapped", "index.txt"),
        ("frasyr-folder-with-suffixes", "."),
        ("frasyr-folder-with-suffixes", "caa_aji.csv"),
    ],
)
def test_the_whiting_stock(tmp_path, case, source):
    with warnings.catch_warnings(action="ignore"):
        fit = package.fit(*package.read(copy_of(f"reading/{case}", tmp_path) / source))
    assert fit.F[-1, -1] == pytest.approx(0.489, abs=5e-4)
    assert fit.N[:, -1].sum() == pytest.approx(23_388, abs=0.5)
    assert (fit.N * fit.weight)[:, -1].sum() == pytest.approx(7_280, abs=0.5)


@pytest.mark.parametrize(
    ("missing", "remedy"),
    [
        ([2013], "--set from_year=2014"),
        ([2011, 2012], "--set from_year=2013"),
        ([2019], "--set to_year=2018"),
        ([2018], "--set to_year=2017"),
        ([2012, 2018], "--set from_year=2013 --set to_year=2017"),
    ],
)
def test_the_remedy_for_missing_years_works_as_typed(tmp_path, xlvpa, missing, remedy):
    folder = copy_of("reading/lowestoft-folder-without-index", tmp_path)
    lines = (folder / "cn.dat").read_text().split("\n")
    for year, mark in zip(missing, ("-1 ", "NA "), strict=False):
        lines[year - 2006] = mark * 5
    (folder / "cn.dat").write_text("\n".join(lines))
    ran = xlvpa("run", folder)
    assert ran.status == 2 and f"cn.dat marks values of {missing[0]}" in ran.err
    assert re.search("--set.*", ran.err)[0] == remedy
    assert xlvpa("run", folder, *remedy.split()).status == 0


def test_convert_leaves_missing_years_empty(tmp_path, xlvpa):
    folder = copy_of("reading/lowestoft-missing-catch-year", tmp_path)
    ran = xlvpa("convert", folder, "-o", tmp_path / "out")
    assert ran.status == 0 and "2013" in ran.out + ran.err
    workbook = tmp_path / "out" / "index.xlsx"
    values = {value for _, _, value in read_book(workbook).sheet("data input").filled()}
    assert 1582 in values and not values & {-1, "NA"}
    later = ["--json", "--set", "from_year=2014"]
    assert xlvpa("run", workbook, *later).json["N"] == xlvpa("run", folder, *later).json["N"]


def test_m_is_asked_for_and_taken_as_a_setting(tmp_path, xlvpa):
    folder = copy_of("reading/frasyr-folder-without-m", tmp_path)
    assert "--set M=0.4" in xlvpa("run", folder).err
    assert xlvpa("convert", folder, "-o", tmp_path / "out").status == 0
    as_setting = xlvpa("run", folder, "--json", "--set", "M=0.4").json["N"]
    (folder / "M_sim.csv").write_text("0.4")
    assert as_setting == xlvpa("run", folder, "--json").json["N"]


@pytest.mark.parametrize("kind", ["lowestoft", "caa", "output"])
def test_every_command_takes_them(tmp_path, xlvpa, kind):
    source = {
        "lowestoft": lambda: copy_of("reading/lowestoft-folder-without-index", tmp_path),
        "caa": lambda: copy_of("reading/frasyr-folder-with-suffixes", tmp_path) / "caa_aji.csv",
        "output": lambda: written(tmp_path / "vpa.csv", *population(baranov=True)),
    }[kind]()
    N = xlvpa("run", source, "--json").json["N"]
    assert xlvpa("check", source).status == 0
    assert xlvpa("report", source, "-o", tmp_path / "a.html").status == 0
    for command, target in (("export", "csv"), ("per_recruit", "a.xlsx"), ("convert", "out")):
        assert xlvpa(command, source, "-o", tmp_path / target).status == 0
        again = next((tmp_path / target).glob(f"{source.stem}.xlsx"), tmp_path / target)
        np.testing.assert_allclose(xlvpa("run", again, "--json").json["N"], N)


def test_a_catch_curve_reads_a_catch_file_as_its_own_table(tmp_path, xlvpa):
    file = copy_of("reading/frasyr-folder-with-suffixes", tmp_path) / "caa_aji.csv"
    (tmp_path / "counts.csv").write_bytes(file.read_bytes())
    alone = xlvpa("catch_curve", tmp_path / "counts.csv", "--json").json
    assert xlvpa("catch_curve", file, "--json").json == alone
