import pytest

from xlvpa import InputError, toolbox
from xlvpa.examples import takabe
from xlvpa.vpa.fitting import fit


def test_a_year_outside_the_fit_is_an_input_error():
    with pytest.raises(InputError, match="1994 to 2003"):
        toolbox.schedule_of(fit(takabe.stock(), takabe.SETTINGS), year=1990)
