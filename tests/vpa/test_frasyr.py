import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.published import FRASYR, frasyr_run
from tests.stocks import frasyr_settings, frasyr_stock
from xlvpa.core.errors import EstimationError
from xlvpa.core.settings import Settings
from xlvpa.vpa.fitting import fit
from xlvpa.vpa.retrospective import retrospective


def runs(pattern):
    return [(path.parent.name, path.stem) for path in sorted(FRASYR.glob(f"S?/{pattern}.json"))]


def refit(name, run):
    stock = frasyr_stock(name)
    return fit(stock, frasyr_settings(run, stock.first_age))


@pytest.mark.parametrize(("name", "file"), runs("[0-9]*"))
def test_agrees_with_frasyr(name, file):
    run = frasyr_run(name, file)
    ours = refit(name, run)
    years = len(ours.years)
    assert_allclose(ours.N, np.array(run["N"])[:, :years], rtol=2e-4)
    assert_allclose(ours.F, np.array(run["F"])[:, :years], rtol=2e-4)
    assert_allclose(ours.ssb, run["SSB"][:years], rtol=2e-4)
    assert_allclose(ours.terminal_F, run["terminal_parameters"], rtol=2e-4)
    if years < len(run["years"]):
        assert_allclose(ours.next_N, np.array(run["N"])[:, -1], rtol=2e-4)
    if ours.tuned:
        assert ours.objective == pytest.approx(run["objective"], rel=2e-4)
        assert_allclose(ours.b, run["b"], rtol=2e-4)
        # frasyr's biomass indices are in thousands.
        units = [1 if index.measures == "numbers" else 1000 for index in ours.stock.indices]
        assert_allclose(ours.q * units**ours.b, run["q"], rtol=1e-3)


@pytest.mark.parametrize(("name", "file"), runs("retro_*"))
def test_mohns_rho_agrees_with_frasyr(name, file):
    run = frasyr_run(name, file)
    rho = retrospective(refit(name, frasyr_run(name, run["base_run"])), run["peels"]).rho
    names = {"N": "N", "biomass": "B", "ssb": "SSB", "recruitment": "R", "F": "F"}
    expected = {ours: run["mohn_rho"][theirs] for ours, theirs in names.items()}
    assert rho == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("keys", [{"alpha": 0.8}, {"plus_group": "none"}])
def test_says_when_the_untuned_equation_has_no_root(keys):
    with pytest.raises(EstimationError, match="no positive root"):
        fit(frasyr_stock("no-root"), Settings(**keys))
