import numpy as np
import pytest

from xlvpa.core.errors import InputError
from xlvpa.exchange import lowestoft

CATCH = [[100, 110, 120], [50, 55, 60], [20, 22.5, 24], [5, 6, 7]]
HEAD = "2001 2003\n1 4\n"
FILES = {
    "la.dat": f"Landings\n1 1\n{HEAD}5\n9\n9\n9\n",
    "cn.dat": f"Catch, in thousands\n1 2\n{HEAD}1\n100 50 20 5\n110 55 22.5 6\n120 60 24 7\n",
    "cw.dat": f"Catch weight\n1 3\n{HEAD}2\n0.1 0.2 0.3 0.5\n",
    "sw.dat": f"Stock weight\n1 4\n{HEAD}5\n1\n2\n3\n",
    "nm.dat": f"M\n1 5\n{HEAD}3\n0.2\n",
    "mo.dat": "Maturity\n1 6\n2001 2003\n0 5\n2\n0 0 0.5 1 1 1\n",
    "pf.dat": f"F before spawning\n1 7\n{HEAD}3\n0\n",
    "pm.dat": f"M before spawning\n1 8\n{HEAD}3\n0\n",
    "tun.dat": "Tuning\n102\nSurvey Q3\n2002 2003\n1 1 0.5 0.75\n1 2\n10 20 0 99\n5 20 15 99\n"
    "2nd fleet\n2000 2001\n1 1 0 1\n4 5\n2 8 1\n2 6 1\n",
}


def stock_in(folder, names=None, **changes):
    files = FILES | {f"{name}.dat": text for name, text in changes.items()}
    for name, text in files.items():
        (folder / name).write_bytes(text.replace("\n", "\r\n").encode("cp932"))
    listed = "\n".join(names or [*list(files)[:8], "****", "****", *list(files)[8:]])
    (folder / "index.txt").write_text(f"Cod, area 4\n1\n{listed}\n", encoding="utf-8")
    return folder / "index.txt"


def test_every_format_code(tmp_path):
    stock, keys, _ = lowestoft.read_index_file(stock_in(tmp_path))
    assert (stock.first_year, stock.first_age, stock.catch.tolist()) == (2001, 1, CATCH)
    assert stock.catch_weight[:, 2].tolist() == [0.1, 0.2, 0.3, 0.5]
    assert stock.weight.tolist() == [[1, 2, 3]] * 4
    assert stock.maturity[:, 0].tolist() == [0, 0.5, 1, 1]
    assert (stock.M == 0.2).all() and keys == {}
    found = [path.name for path in tmp_path.iterdir() if lowestoft.is_index_file(path)]
    assert found == ["index.txt"]


def test_the_tuning_file_becomes_indices_by_age(tmp_path):
    stock, _, (zeros, outside) = lowestoft.read_index_file(stock_in(tmp_path))
    assert [(index.name, index.ages, index.timing) for index in stock.indices] == [
        ("Survey Q3 age 1", (1, 1), 0.625),
        ("Survey Q3 age 2", (2, 2), 0.625),
        ("2nd fleet age 4", (4, 4), "mean"),
    ]
    expected = [[np.nan, 2, 4], [np.nan, np.nan, 3], [3, np.nan, np.nan]]
    np.testing.assert_array_equal([index.values for index in stock.indices], expected)
    assert "count as missing" in zeros.en
    assert "2nd fleet in 2000; 2nd fleet at ages 5" in outside.en


def test_a_survey_may_go_on_a_year_longer(tmp_path):
    path = stock_in(tmp_path, tun=FILES["tun.dat"].replace("2002 2003", "2003 2004"))
    stock = lowestoft.read_index_file(path)[0]
    assert (stock.years[-1], stock.catch_years, stock.indices[0].values[-1]) == (2004, 3, 4)


@pytest.mark.parametrize(
    "text",
    [
        "漁獲尾数\n1,2\n2001,2003\n1,4\n1\n100,50,20,5\n110,55,22.5,6,\n120,60,24,7\n\x1a",
        "t\n1\t2\t\t\n2001\t2003\n1\t4\n1\n100\t50\t20\t5\n110\t55\t22,5\t6\n\n120\t60\t24\t7\n",
        "\n1 2 sex, code\n2001 2003 years\n1 4\n1\n"
        "100 50\n20 5\n110 55\n22.5 6 # 2002\n120 60\n24 7\n",
    ],
)
def test_files_as_people_save_them(tmp_path, text):
    names = [r"C:\VPA\COD\CN.DAT", "NM.dat"]
    assert lowestoft.read_index_file(stock_in(tmp_path, names, cn=text))[0].catch.tolist() == CATCH


def test_one_file_may_serve_for_both_weights(tmp_path):
    names = ["la.dat", "cn.dat", "cw.dat", "cw.dat", "nm.dat"]
    stock = lowestoft.read_index_file(stock_in(tmp_path, names))[0]
    np.testing.assert_array_equal(stock.weight, stock.catch_weight)


def test_the_total_catch_of_flr_is_preferred_to_its_landings(tmp_path):
    total = FILES["cn.dat"].replace("1 2\n", "1 25\n").replace("100 50", "300 50")
    assert lowestoft.read_index_file(stock_in(tmp_path, total=total))[0].catch[0, 0] == 300


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("cn", "55", "-55", r"'cn.dat'!B7 holds \"-55\""),
        ("cn", "110 55 ", "110 ", "Line 7 needs 4 values"),
        ("cn", "120 60 24 7\n", "", "cn.dat ends before"),
        ("cn", "2001 2003", "2003 2001", "line 3 should give the first and last year"),
        ("cn", "2001 2003", "1 999999999", "up to 500"),
        ("nm", "\n3\n", "\n7\n", "format code"),
        ("nm", "1 5", "1 9", r"no file of M \(code 5"),
        ("mo", "1 6", "1 5", "both have the code 5"),
        ("sw", "2001 2003", "2002 2004", r"years of 'sw.dat'.*lacks 2001"),
        ("tun", "0.5 0.75", "6 9", "season"),
    ],
)
def test_faults_are_named(tmp_path, name, old, new, words):
    with pytest.raises(InputError, match=words):
        lowestoft.read_index_file(
            stock_in(tmp_path, **{name: FILES[f"{name}.dat"].replace(old, new)})
        )


def test_what_is_not_used_is_named(tmp_path):
    changes = {
        "pf": FILES["pf.dat"].replace("\n0\n", "\n0.3\n"),
        "cn": FILES["cn.dat"] + "1 1 1 1\n",
    }
    path = stock_in(tmp_path, ["cn.dat", "nm.dat", "pf.dat", "gone.dat"], **changes)
    warnings = " ".join(warning.en for warning in lowestoft.read_index_file(path)[2])
    assert "lists gone.dat" in warnings
    assert "cn.dat has more values" in warnings
    assert "pf.dat puts some mortality before spawning" in warnings


def test_old_ages_are_pooled_on_request_or_when_they_start_no_cohort(tmp_path, xlvpa):
    stock = lowestoft.read_index_file(stock_in(tmp_path), "3")[0]
    assert stock.catch[-1].tolist() == [25, 28.5, 31]
    assert stock.catch_weight[-1, 0] == pytest.approx((20 * 0.3 + 5 * 0.5) / 25)
    assert len(stock.indices) == 2
    ran = xlvpa(
        "export", tmp_path / "index.txt", "-o", tmp_path / "out", "--set", "lowestoft.plus_age=9"
    )
    assert "Give an age from 3 to 4" in ran.err

    sparse = "t\n1 2\n2001 2003\n0 5\n1\n9 8 7 6 0 0\n9 8 7 6 1 0\n9 8 7 6 1 2\n"
    path = stock_in(tmp_path, ["cn.dat", "nm.dat"], cn=sparse, nm="M\n1 5\n1 1\n0 9\n3\n0.2\n")
    stock, _, (warning,) = lowestoft.read_index_file(path)
    assert stock.catch[-1].tolist() == [6, 7, 9]
    assert "ages 3-5 are pooled as 3+" in warning.en


def test_north_sea_haddock_follows_pope_as_ices_computed_it(corpus, tmp_path, xlvpa):
    folder = corpus / "data" / "haddock_ns_2012"
    stock = lowestoft.read_all_ages(folder / "hadividx.dat")[0]
    assert (stock.catch.shape, stock.first_year, len(stock.indices)) == ((16, 49), 1963, 33)
    N, F = (np.loadtxt(folder / name, skiprows=5).T for name in ("n.txt", "f.txt"))
    catch, M = stock.catch[:6, -14:-1], stock.M[:6, -14:-1]
    pope = N[1:7, 1:] * np.exp(M) + catch * np.exp(M / 2)
    np.testing.assert_allclose(pope, N[:6, :-1], rtol=6e-5)
    np.testing.assert_allclose(np.log(pope / N[1:7, 1:]) - M, F[:6, :-1], atol=6e-5)
    assert xlvpa("run", folder / "hadividx.dat", "-o", tmp_path / "a.xlsx").status == 0
