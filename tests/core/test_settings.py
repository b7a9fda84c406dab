import pytest

from xlvpa.core.errors import InputError
from xlvpa.core.options import WORDS, several
from xlvpa.core.settings import Settings


@pytest.mark.parametrize(
    "typed", ["[0.2, 0.7]", "0.2,0.7", "（0.2、0.7）", "［０．２，０．７］", (0.2, 0.7)]
)
def test_a_list_as_people_type_it(typed):
    assert Settings(catch_timing=typed).catch_timing == (0.2, 0.7)


def test_a_bracket_inside_a_name_is_kept():
    assert several(WORDS).convert("month, depth(m)") == ("month", "depth(m)")


def test_flat_keys_give_the_settings_back():
    settings = Settings(ridge="auto", index=[{}, {"ages": [1, 2], "timing": "mean"}])
    assert Settings.from_keys(settings.to_keys()) == settings


def test_every_bad_setting_is_named_at_once():
    with pytest.raises(InputError) as caught:
        Settings.from_keys({"alpha": "-1", "last_yaer": "all", "index.1.timing": "noon"})
    alpha, misspelt, timing = map(str, caught.value.problems)
    assert alpha == "alpha cannot be '-1'. Give a number above 0, up to 100."
    assert "Try: last_year" in misspelt
    assert "timing cannot be 'noon'" in timing
