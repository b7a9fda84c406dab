"""The flat key of each setting, such as `index.2.ages`, from whatever was typed for it."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from xlvpa.core.errors import InputError
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.options import Option, option_called, unknown_key
from xlvpa.core.spelling import folded
from xlvpa.core.text import Text
from xlvpa.core.vpa_options import OPTIONS
from xlvpa.core.xsa_options import XSA_OPTIONS

XSA_PREFIX = "xsa."
_FLAT = (*OPTIONS, *XSA_OPTIONS)
_TYPED_INDEX_KEY = re.compile(r"(?:index\.|指標値\.?)([1-9]\d{0,2})[.の](.+)")
INDEX_KEY = re.compile(r"index\.([1-9]\d{0,2})\.(.+)")


def flat_keys(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of `Settings`, with the list `index` spread into `index.1.ages` and so on."""
    keys = dict(keywords)
    keys |= {XSA_PREFIX + key: value for key, value in keys.pop("xsa", {}).items()}
    for position, given in enumerate(keys.pop("index", ()), start=1):
        keys |= {f"index.{position}.{key}": value for key, value in given.items()}
    return {setting_key(key) or key: value for key, value in keys.items()}


@lru_cache(maxsize=1024)
def setting_key(typed: str) -> str | None:
    """The key of the setting that was typed by key or by name, as in `指標値.2.対象年齢`."""
    match = _TYPED_INDEX_KEY.fullmatch(folded(typed))
    option = option_called(match[2], INDEX_OPTIONS) if match else option_called(typed, _FLAT)
    if option is None:
        # XSA has the catch equation of every other VPA.
        return "catch_equation" if folded(typed) == folded(XSA_PREFIX + "catch_equation") else None
    return f"index.{match[1]}.{option.key}" if match else option.key


def said(key: str, value: Any = None) -> Text:
    """How a message names a setting, or `key = value`; see `Option.said`."""
    return replace(option_for(key), key=key).said(value)


@lru_cache(maxsize=1024)
def is_setting(key: str) -> bool:
    name, options = _candidates(key)
    return any(option.key == name for option in options)


def option_for(key: str) -> Option:
    """The declaration of a flat key."""
    name, options = _candidates(key)
    for option in options:
        if option.key == name:
            return option
    raise InputError(unknown_key(name, options))


def _candidates(key: str) -> tuple[str, tuple[Option, ...]]:
    match = INDEX_KEY.fullmatch(key)
    if match:
        return match[2], INDEX_OPTIONS
    return key, XSA_OPTIONS if key.startswith(XSA_PREFIX) else OPTIONS
