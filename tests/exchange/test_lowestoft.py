import numpy as np
import pytest

from tests.exchange.reading import opened
from xlvpa.core.errors import InputError
from xlvpa.exchange.lowestoft_listing import is_index_file
from xlvpa.exchange.sources import read_data_set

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
    stock, _ = opened(stock_in(tmp_path))
    assert (stock.first_year, stock.first_age, stock.catch.tolist()) == (2001, 1, CATCH)
    assert stock.catch_weight[:, 2].tolist() == [0.1, 0.2, 0.3, 0.5]
    assert stock.weight.tolist() == [[1, 2, 3]] * 4
    assert stock.maturity[:, 0].tolist() == [0, 0.5, 1, 1]
    assert (stock.M == 0.2).all()
    found = [path.name for path in tmp_path.iterdir() if is_index_file(path)]
    assert found == ["index.txt"]


def test_the_tuning_file_becomes_indices_by_age(tmp_path):
    stock, (_, zeros, outside) = opened(stock_in(tmp_path))
    assert [(index.name, index.ages, index.timing) for index in stock.indices] == [
        ("Survey Q3 age 1", (1, 1), 0.625),
        ("Survey Q3 age 2", (2, 2), 0.625),
        ("2nd fleet age 4", (4, 4), "mean"),
    ]
    expected = [[np.nan, 2, 4], [np.nan, np.nan, 3], [3, np.nan, np.nan]]
    np.testing.assert_array_equal([index.values for index in stock.indices], expected)
    assert "count as missing" in zeros
    assert "2nd fleet in 2000; 2nd fleet at ages 5" in outside


def test_a_survey_may_go_on_a_year_longer(tmp_path):
    path = stock_in(tmp_path, tun=FILES["tun.dat"].replace("2002 2003", "2003 2004"))
    stock = opened(path)[0]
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
    assert opened(stock_in(tmp_path, names, cn=text))[0].catch.tolist() == CATCH


def test_one_file_may_serve_for_both_weights(tmp_path):
    names = ["la.dat", "cn.dat", "cw.dat", "cw.dat", "nm.dat"]
    stock = opened(stock_in(tmp_path, names))[0]
    np.testing.assert_array_equal(stock.weight, stock.catch_weight)


def test_the_total_catch_of_flr_is_preferred_to_its_landings(tmp_path):
    total = FILES["cn.dat"].replace("1 2\n", "1 25\n").replace("100 50", "300 50")
    assert opened(stock_in(tmp_path, total=total))[0].catch[0, 0] == 300


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("cn", "55", "-55", r"'cn.dat'!B7 holds \"-55\""),
        ("cn", "110 55 ", "110 ", "Line 7 needs 4 values"),
        ("cn", "120 60 24 7\n", "", "cn.dat ends before"),
        ("cn", "2001 2003", "2003 2001", "line 3 should give the first and last year"),
        ("cn", "2001 2003", "1 999999999", "up to 500"),
        ("nm", "\n3\n", "\n7\n", "format code"),
        ("nm", "M\n1 5", "Cod\n1 9", "Line 2 of nm.dat has the code 9.*Change the code to 5"),
        ("tun", "102", "103", "tun.dat ends before"),
        ("sw", "2001 2003", "2002 2004", r"years of 'sw.dat'.*lacks 2001"),
        ("tun", "0.5 0.75", "6 9", "season"),
    ],
)
def test_faults_are_named(tmp_path, name, old, new, words):
    with pytest.raises(InputError, match=words):
        opened(stock_in(tmp_path, **{name: FILES[f"{name}.dat"].replace(old, new)}))


def test_what_is_not_used_is_named(tmp_path):
    changes = {
        "pf": FILES["pf.dat"].replace("\n0\n", "\n0.3\n"),
        "cn": FILES["cn.dat"] + "1 1 1 1\n",
    }
    path = stock_in(tmp_path, ["cn.dat", "nm.dat", "pf.dat", "gone.dat"], **changes)
    warnings = " ".join(warning for warning in opened(path)[1])
    assert "lists gone.dat" in warnings
    assert "cn.dat has more values" in warnings
    assert "pf.dat puts some mortality before spawning" in warnings


def test_old_ages_are_pooled_on_request_or_when_they_start_no_cohort(tmp_path, xlvpa):
    stock = opened(stock_in(tmp_path), plus_age="3")[0]
    assert stock.catch[-1].tolist() == [25, 28.5, 31]
    assert stock.catch_weight[-1, 0] == pytest.approx((20 * 0.3 + 5 * 0.5) / 25)
    assert len(stock.indices) == 2
    ran = xlvpa(
        "export", tmp_path / "index.txt", "-o", tmp_path / "out", "--set", "lowestoft.plus_age=9"
    )
    assert "Give an age from 3 to 4" in ran.err

    sparse = "t\n1 2\n2001 2003\n0 5\n1\n9 8 7 6 0 0\n9 8 7 6 1 0\n9 8 7 6 1 2\n"
    path = stock_in(tmp_path, ["cn.dat", "nm.dat"], cn=sparse, nm="M\n1 5\n1 1\n0 9\n3\n0.2\n")
    stock, (warning, *_) = opened(path)
    assert stock.catch[-1].tolist() == [6, 7, 9]
    assert "ages 3-5 are pooled as 3+" in warning


def test_north_sea_haddock_follows_pope_as_ices_computed_it(corpus, tmp_path, xlvpa):
    folder = corpus / "data" / "haddock_ns_2012"
    stock = read_data_set(folder)
    assert (stock.catch.shape, stock.first_year, len(stock.indices)) == ((16, 49), 1963, 33)
    N, F = (np.loadtxt(folder / name, skiprows=5).T for name in ("n.txt", "f.txt"))
    catch, M = stock.catch[:6, -14:-1], stock.tables["M"][:6, 35:48]
    pope = N[1:7, 1:] * np.exp(M) + catch * np.exp(M / 2)
    np.testing.assert_allclose(pope, N[:6, :-1], rtol=6e-5)
    np.testing.assert_allclose(np.log(pope / N[1:7, 1:]) - M, F[:6, :-1], atol=6e-5)
    assert xlvpa("run", folder / "hadividx.dat", "-o", tmp_path / "a.xlsx").status == 0


def test_the_released_name_of_plus_age_gives_the_same(tmp_path, xlvpa):
    def N(*assignments):
        flags = [flag for text in (*assignments, "back_years=1") for flag in ("--set", text)]
        return xlvpa("run", stock_in(tmp_path), "--json", *flags).json["N"]

    assert len(N("plus_age=3")) == 3 and N("lowestoft.plus_age=3") == N("plus_age=3")
    assert len(N("lowestoft.plus_age=3", "plus_group=none")) == 3
    with pytest.raises(InputError, match="one setting"):
        opened(tmp_path, plus_age=3, **{"lowestoft.plus_age": 4})


def test_seasons_and_shares_before_spawning_are_kept(tmp_path):
    data = read_data_set(stock_in(tmp_path, pm=FILES["pm.dat"].replace("\n0\n", "\n0.25\n")))
    assert [(index.ages, index.season) for index in data.indices] == [
        ((1, 1), (0.5, 0.75)),
        ((2, 2), (0.5, 0.75)),
        ((4, 4), None),
    ]
    (warning,) = (text.en for text in data.warnings if "before spawning" in text.en)
    assert "set m_before_spawning = 0.25." in warning


def test_every_tuning_file_counts_and_every_fleet_once(tmp_path):
    more = "More\n101\nAcoustic\n2001 2002\n1 1 0 0\n3 3\n1 5\n1 6\n"
    assert len(opened(stock_in(tmp_path, more=more))[0].indices) == 4
    with pytest.raises(InputError, match="both have the fleet Survey Q3"):
        opened(stock_in(tmp_path, more=FILES["tun.dat"]))
    path = stock_in(tmp_path, tun=FILES["tun.dat"].replace("102", "101"))
    assert any("tun.dat goes on after the 1 fleets" in text for text in opened(path)[1])


def test_a_folder_needs_no_index_file(tmp_path):
    listed, _ = opened(stock_in(tmp_path))
    assert opened(tmp_path)[0].catch.tolist() == CATCH
    (tmp_path / "index.txt").unlink()
    (tmp_path / "notes.txt").write_text("Copied in 2004 from the old disk.")
    (tmp_path / "lengths.csv").write_text("10,1\n11,5\n12,3\n")
    stock, warnings = opened(tmp_path)
    for name in ("catch", "M", "weight", "catch_weight", "maturity"):
        np.testing.assert_array_equal(getattr(stock, name), getattr(listed, name))
    assert [index.name for index in stock.indices] == [index.name for index in listed.indices]
    assert "These files hold numbers but are not used: la.dat, lengths.csv." in warnings
    (tmp_path / "sw.dat").write_text("")
    assert any("are not used: sw.dat" in text for text in opened(tmp_path)[1])
    (tmp_path / "mo.dat").write_text(FILES["mo.dat"].replace("2001 2003", "2001-2003"))
    with pytest.raises(InputError, match="line 3 should give the first and last year"):
        opened(tmp_path)


def test_a_folder_with_two_different_lists_asks_which(tmp_path):
    stock_in(tmp_path, ["cn.dat", "nm.dat"]).rename(tmp_path / "short.txt")
    stock_in(tmp_path)
    with pytest.raises(InputError, match=r"more than one set of data \(index.txt, short.txt\)"):
        opened(tmp_path)


def test_m_may_be_a_setting(tmp_path):
    path = stock_in(tmp_path, ["cn.dat", "sw.dat"])
    with pytest.raises(InputError, match=r"no file of M \(code 5.*--set M=0.2"):
        opened(path)
    assert opened(path, M=[1, 0.5, 0.2, 0.2])[0].M[:, 0].tolist() == [1, 0.5, 0.2, 0.2]
    stock, warnings = opened(stock_in(tmp_path, nm=FILES["nm.dat"].replace("0.2", "20")), M=0.3)
    assert (stock.M == 0.3).all() and any("nm.dat has gaps" in text for text in warnings)


def test_a_file_with_no_values_is_passed_over(tmp_path):
    stock, warnings = opened(stock_in(tmp_path, total=f"Catch\n1 25\n{HEAD}3\nNA\n"))
    assert stock.catch.tolist() == CATCH and "total.dat has nothing but missing" in warnings[0]


def test_years_left_out_may_hold_anything(tmp_path):
    path = stock_in(
        tmp_path,
        cn=FILES["cn.dat"].replace("100 50 20", "-7 5O NA"),
        sw=FILES["sw.dat"].replace("2001 2003", "2002 2003").replace("5\n1\n", "5\n"),
        tun=FILES["tun.dat"].replace("2 6 1", "2 6x 1"),
    )
    stock = opened(path, from_year=2002)[0]
    assert stock.catch.tolist() == [row[1:] for row in CATCH]
    assert stock.weight[0].tolist() == [2, 3]


def test_the_sets_of_working_groups_open(corpus):
    folders = sorted(path.parent for path in (corpus / "xsa").glob("*/index.dat"))
    assert len(folders) == 8
    for folder in folders:
        data = read_data_set(folder)
        theirs = np.loadtxt(folder / "canum.dat", skiprows=5).T
        np.testing.assert_array_equal(data.catch, theirs)
        fleets = {index.name.rpartition(" age ")[0] for index in data.indices}
        assert len(fleets) == int((folder / "fleet.dat").read_text().split("\n")[1]) - 100
        assert len(data.tables) == 4 and opened(folder)[0].indices
        assert not any("is taken as" in warning.en for warning in data.warnings)
