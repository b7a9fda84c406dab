"""The key that a user means, whether they typed it in full, without its prefix, or by name."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, lru_cache

from xlvpa.analyses.advice.options import OPTIONS as ADVICE_OPTIONS
from xlvpa.analyses.topics import COMMANDS, declaration
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, option_called
from xlvpa.core.setting_keys import is_setting, option_for, setting_key
from xlvpa.core.spelling import folded, spellings
from xlvpa.spreadsheet.grid import Value

FORMAT_KEY = "xlvpa_format"
#: Each inherits from those before it, so an option is best given to the first that has it.
_ADVICE = ("recruit", "per_recruit", "msy", "project")
_ANALYSIS_KEY = re.compile(
    r"(?!index\.|xsa\.)[a-z][a-z_-]+\.[a-z_][\w.-]*", re.ASCII | re.IGNORECASE
)
_WITH_KEY = re.compile(r".*\(([a-z_]+\.[\w.]+)\)", re.ASCII)


@lru_cache(maxsize=1024)
def is_analysis_key(key: str) -> bool:
    return bool(_ANALYSIS_KEY.fullmatch(key)) and not is_setting(key)


@lru_cache(maxsize=1024)
def spelt(typed: Value) -> str:
    """A setting or a dotted key in its proper spelling. Other text is only tidied."""
    if not isinstance(typed, str):
        return ""
    key = unicodedata.normalize("NFKC", typed).strip().strip("\u200b\ufeff「").rstrip(":= 」")
    if (match := _WITH_KEY.fullmatch(key)) and match[1].partition(".")[0] in (
        "index",
        "xsa",
        *COMMANDS,
    ):
        key = match[1]
    if found := setting_key(key):
        return found
    if key.lower().startswith(("index.", "xsa.")):
        return key.lower().replace(" ", "")
    if is_analysis_key(key):
        prefix, _, rest = key.partition(".")
        return f"{prefix.lower().replace('-', '_')}.{rest}"
    return FORMAT_KEY if folded(key) == folded(FORMAT_KEY) else key


@lru_cache(maxsize=1024)
def full_key(typed: Value, command: str | None = None) -> str:
    """As `spelt`, and the dotted key of an analysis's option, sought first in `command`."""
    key = spelt(typed)
    if not key or key == FORMAT_KEY or is_setting(key) or is_analysis_key(key):
        return key
    for first in (command, *_ADVICE) if command else _ADVICE:
        for found in _keys_called(key, [first]):
            return found
    title, _, name = key.partition(".")
    titled = [c for c in COMMANDS if folded(title) in spellings(c, declaration(c).title)]
    keys = [*_keys_called(name, titled)] or [*_keys_called(key, COMMANDS)]
    return keys[0] if len(keys) == 1 else key


def _keys_called(typed: str, commands: Iterable[str]) -> Iterator[str]:
    for command in commands:
        if option := option_called(typed, _options(command)):
            yield f"{command}.{option.key}"


def _options(command: str) -> tuple[Option, ...]:
    """Every workbook names those of the advice, which load without their analyses."""
    return ADVICE_OPTIONS.get(command) or declaration(command).options


@cache
def dotted_options(command: str) -> dict[str, Option]:
    options = (replace(o, key=f"{command}.{o.key}") for o in _options(command))
    return {option.key: option for option in options}


def option_of(key: str) -> Option | None:
    """The declaration of a setting or of a dotted key, under that key."""
    if is_setting(key):
        return replace(option_for(key), key=key)
    command = key.partition(".")[0]
    return dotted_options(command).get(key) if command in COMMANDS else None


def takes(key: str, value: Value) -> bool:
    """Whether there is such a key, and this is a sound value of it."""
    if (option := option_of(key)) is None:
        return False
    try:
        option.parse(value)
    except InputError:
        return False
    return True


def every_option() -> list[Option]:
    """Of the analyses, for suggestions. An inherited one is listed once."""
    options = [o for command in (*_ADVICE, *COMMANDS) for o in dotted_options(command).values()]
    return list({option.label: option for option in reversed(options)}.values())
