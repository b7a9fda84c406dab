"""The settings of one VPA, checked once and then unchanging."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Any

from xlvpa.core.errors import Problems
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.options import option_called, parse_options
from xlvpa.core.setting_keys import INDEX_KEY, XSA_PREFIX, flat_keys, option_for, setting_key
from xlvpa.core.units import Units
from xlvpa.core.vpa_options import OPTIONS, SettingFields
from xlvpa.core.xsa_options import XSA_OPTIONS

#: The last-year rules that make no use of the indices.
UNTUNED = ("mean", "given", "effort")


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Settings(SettingFields):
    """How to fit a stock. Values are checked, and may be given as a cell would hold them.

    docs/methods.md explains the models. `dataclasses.replace` gives a changed copy.

    Example:
        >>> settings = xlvpa.Settings(last_year="all", catch_unit="千尾", index=[{"ages": "1, 3"}])
        >>> settings.catch_unit, settings.index[0]["ages"]
        ('thousands', (1, 3))

    Args:
        index: A dict for each index in order, with any keywords of `Index` that describe it.
        xsa: A dict of the settings `xsa.KEY` by KEY, such as `{"plateau_age": 6}`; see docs/xsa.md.
    """

    # Names in either language do for keys. Type checkers and `help` see the fields' signature.
    if not TYPE_CHECKING:

        @wraps(SettingFields.__init__)
        def __init__(self, **keywords: Any) -> None:
            keys = {setting_key(key) or key: value for key, value in keywords.items()}
            if dotted := [key for key in keys if key.startswith(XSA_PREFIX)]:
                keys["xsa"] = {**keys.get("xsa", {}), **{key: keys.pop(key) for key in dotted}}
            super().__init__(**keys)
            self._parse()

    def _parse(self) -> None:
        problems = Problems()
        for option in OPTIONS:
            if (value := getattr(self, option.key)) is not option.default:
                with problems.collecting():
                    object.__setattr__(self, option.key, option.parse(value))
        with problems.collecting():
            object.__setattr__(self, "index", tuple(map(_given_index_options, self.index)))
        with problems.collecting():
            object.__setattr__(self, "xsa", _given_xsa_options(self.xsa))
        problems.raise_any()

    @property
    def units(self) -> Units:
        """The units that results are in."""
        return Units(self.catch_unit, self.weight_unit)

    @property
    def searched(self) -> list[str]:
        """The keys of the ridge penalty that are `auto`, and that the last-year rule uses."""
        used = {"ridge": self.last_year not in UNTUNED}
        used["ridge_eta"] = self.last_year == "all" and bool(self.ridge)
        return [key for key in used if used[key] and getattr(self, key) == "auto"]

    @property
    def draws_catch(self) -> bool:
        """Whether `catch_cv` gives any age an error."""
        return any(self.catch_cv) if isinstance(self.catch_cv, tuple) else bool(self.catch_cv)

    @property
    def spawns_later(self) -> bool:
        """Whether spawning biomass is taken after some of the year's mortality."""
        shares = (self.f_before_spawning, self.m_before_spawning)
        return any(any(x) if isinstance(x, tuple) else x for x in shares)

    def uses_year(self, year: int) -> bool:
        """Whether a year is within `from_year` and `to_year`."""
        return (self.from_year or 0) <= year and (self.to_year is None or year <= self.to_year)

    @classmethod
    def from_keys(cls, keys: Mapping[str, Any]) -> "Settings":
        """Settings from flat keys, where `index.2.ages` is `ages` of the second index."""
        plain: dict[str, Any] = {}
        indices: list[dict[str, Any]] = []
        problems = Problems()
        for typed, value in keys.items():
            with problems.collecting():
                key = setting_key(typed) or typed
                parsed = option_for(key).parse(value)
                if match := INDEX_KEY.fullmatch(key):
                    indices += [{} for _ in range(int(match[1]) - len(indices))]
                    indices[int(match[1]) - 1][match[2]] = parsed
                else:
                    plain[key] = parsed
        problems.raise_any()
        return cls(**plain, index=indices)

    def to_keys(self) -> dict[str, Any]:
        """Every setting as flat keys, the inverse of `from_keys`."""
        return flat_keys(vars(self))


Settings.__doc__ = (Settings.__doc__ or "").rstrip() + "".join(
    f"\n        {option.key}: {option.label.en}. Takes {option.kind.expects.en}."
    for option in OPTIONS
)


def _given_xsa_options(given: Mapping[str, Any]) -> dict[str, Any]:
    keys = {setting_key(key) or XSA_PREFIX + key: value for key, value in given.items()}
    parsed = parse_options(XSA_OPTIONS, keys) if keys else {}
    return {
        key.removeprefix(XSA_PREFIX): parsed[key] for key in parsed if keys.get(key) is not None
    }


def _given_index_options(given: Mapping[str, Any]) -> dict[str, Any]:
    parsed = parse_options(INDEX_OPTIONS, given)
    found = (option_called(key, INDEX_OPTIONS) for key in given)
    return {option.key: parsed[option.key] for option in found if option}
