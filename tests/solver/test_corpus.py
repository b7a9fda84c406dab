"""Other people's workbooks, against the answers that Solver gave their authors."""

import pytest


@pytest.fixture
def solved(xlvpa, corpus, tmp_path):
    def run(name):
        ran = xlvpa("solve", corpus / "workbooks" / name, "-o", tmp_path / "a.xlsx", "--json")
        assert "cannot recalculate" not in ran.err
        return ran.json

    return run


def test_the_four_vpa_sheets_of_the_fra_manual(solved):
    entries = solved("fra_6-vpa.xls")
    expected = [{"L31": 0.885091}, {"L39": 1.7443}, {"O48": 1.7443}, {"L50": 0.378212}]
    assert [entry["cells"] for entry in entries] == [pytest.approx(e, rel=2e-6) for e in expected]
    assert entries[3]["objective"] == pytest.approx(458.4349, abs=5e-5)


def test_a_growth_curve_saved_unsolved(solved):
    growth = solved("akamine_growth.xls")[0]
    assert list(growth["cells"].values()) == pytest.approx([100.9156, 0.478494, 0.495538], rel=1e-6)
    assert growth["objective"] == pytest.approx(19.9981, abs=5e-5)


@pytest.mark.parametrize(
    ("name", "stored"), [("ices_nscod16-step4.xlsx", -289.9066), ("adfg_csa_pybus.xls", 191.6754)]
)
def test_large_models_end_no_worse_than_solver(solved, name, stored):
    (entry,) = solved(name)
    assert entry["objective_before"] == pytest.approx(stored, abs=5e-5)
    assert stored - 1e-3 < entry["objective"] <= entry["objective_before"]


def test_a_normal_mixture_under_an_equality(solved):
    (entry,) = solved("akamine_hasselblad.xls")
    assert entry["objective"] == pytest.approx(-37631.872, abs=5e-4)


def test_deleted_cells(solved):
    (entry,) = solved("ices_nscod16-step2.xlsx")
    assert (entry["status"], "#REF!" in entry["message"]) == ("skipped", True)


def test_no_model_is_invented(solved):
    assert solved("martell_msf.xlsx") == []
