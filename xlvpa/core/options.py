"""Typed keys, read alike from a cell, TOML, the command line and Python."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache, cached_property
from typing import Any

from xlvpa.core.choice_names import choice_name
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.spelling import did_you_mean, folded, nearest, spellings
from xlvpa.core.text import Text

_END_OF_NAME = re.compile(r" \(|[:;,] |[（。]")


@dataclass(frozen=True)
class Kind:
    """The values that a key takes. `convert` raises ValueError or TypeError for any other."""

    expects: Text
    convert: Callable[[Any], Any]
    choices: tuple[str, ...] = ()
    #: The name of each word that it takes, alone or in a list.
    names: Mapping[str, Text] = field(default_factory=dict, compare=False)

    def worded(self, value: Any) -> Any:
        """A value for a record or a message: a choice by its key in English, else by its name."""
        if isinstance(value, bool):
            value = str(value).lower()
        if isinstance(value, tuple) and value and all(isinstance(item, str) for item in value):
            return Text.join(map(self.worded, value), ", ", ", ")
        name = isinstance(value, str) and self.names.get(value)
        return Text(value, name.ja) if name else as_cell(value)


@dataclass(frozen=True)
class Option:
    key: str
    kind: Kind
    default: Any
    label: Text

    @cached_property
    def name(self) -> Text:
        """What a sheet calls it, and may be typed for its key: the label up to its first stop."""
        return Text(*(_END_OF_NAME.split(words)[0] for words in (self.label.en, self.label.ja)))

    @cached_property
    def spellings(self) -> frozenset[str]:
        return spellings(self.key, self.name)

    def parse(self, value: Any) -> Any:
        if value is None or (isinstance(value, str) and not value.strip()):
            return self.default
        try:
            return self.kind.convert(value)
        except (ValueError, TypeError, OverflowError):
            expects, shown, said = self.kind.expects, as_cell(value), self.said()
            refusal = Text(
                f"{said.en} cannot be {shown!r}. Give {expects.en}.",
                f"{said.ja}に {shown!r} は使えません。{expects.ja}を指定してください。",
            )
            raise InputError(refusal + did_you_mean(str(shown), self.kind.names)) from None

    def shown(self, value: Any) -> Any:
        """A value as a sheet shows it, in the reader's language. Parsing gives it back."""
        if isinstance(value, bool):
            value = str(value).lower()
        if isinstance(value, list | tuple) and all(isinstance(item, str) for item in value):
            return ", ".join(map(self.shown, value)) or as_cell(value)
        named = isinstance(value, str) and self.kind.names.get(value)
        return str(named) if named else as_cell(value)

    def said(self, value: Any = None) -> Text:
        """How a message names this key, or `key = value`. It can be typed as it is written."""
        key = Text(self.key, f"{self.name.ja}（{self.key}）")
        if value is not None:
            word = self.kind.worded(value)
            key += Text(" = ", "= ") + (word if isinstance(word, Text) else str(word))
        return Text("", "「") + key + Text("", "」")


def option_called(typed: str, options: Iterable[Option]) -> Option | None:
    """The option that has this key, or else this name in either language."""
    typed = folded(typed)
    found = [option for option in options if typed in option.spellings]
    return min(found, key=lambda option: folded(option.key) != typed, default=None)


def declared(kind: Kind, default: Any, en: str, ja: str) -> Any:
    """A dataclass field that is also an option."""
    return field(default=default, metadata={"kind": kind, "label": Text(en, ja)})


def declared_options(declaring: Any) -> tuple[Option, ...]:
    return tuple(
        Option(entry.name, entry.metadata["kind"], entry.default, entry.metadata["label"])
        for entry in fields(declaring)
        if entry.metadata
    )


def parse_options(options: Iterable[Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """Every option's value, with defaults filled in. Reports all faults together."""
    known = {option.key: option for option in options}
    values = {key: option.default for key, option in known.items()}
    problems = Problems()
    for key, value in given.items():
        with problems.collecting():
            if not (found := known.get(key) or option_called(key, known.values())):
                raise InputError(unknown_key(key, known.values()))
            values[found.key] = found.parse(value)
    problems.raise_any()
    return values


def unknown_key(key: str, known: Iterable[Option], also: Iterable[Option] = ()) -> Text:
    """It names the nearest of `known` and `also`, or else all of `known`."""
    known = list(known)
    options = {option.key: option for option in (*known, *also)}
    near = nearest(key, {name: option.name for name, option in options.items()})
    hint = Text.join([options[name].said() for name in near] or [option.key for option in known])
    return Text(
        f"There is no setting called {key!r}. Try: {hint.en}.",
        f"{key!r} という設定はありません。候補: {hint.ja}",
    )


def as_cell(value: Any) -> Any:
    """A value as one cell would hold it, such that parsing gives it back."""
    if isinstance(value, Mapping):
        return ", ".join(f"{key}={as_cell(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return "[" + ", ".join(str(as_cell(item)) for item in value) + "]"
    if isinstance(value, float) and math.isnan(value):
        return "NA"
    return value


def _plain(value: Any) -> str:
    return unicodedata.normalize("NFKC", str(value)).strip().strip("\"'「」").lower()


def _finite(value: Any) -> float:
    if isinstance(value, bool):
        raise TypeError
    if isinstance(value, str):
        value = _plain(value)
        if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", value):
            value = value.replace(",", "")
        elif re.fullmatch(r"\d+,\d+", value):
            value = value.replace(",", ".")
    if not math.isfinite(result := float(value)):
        raise ValueError
    return result


def _span(low: float, high: float, above: bool = False) -> Text:
    if math.isinf(low):
        return Text("", "")
    if math.isinf(high):
        if above:
            return Text(f" above {low:g}", f"{low:g} より大きい")
        return Text(f" of {low:g} or more", f"{low:g} 以上の")
    if above:
        return Text(f" above {low:g}, up to {high:g}", f"{low:g} より大きく {high:g} 以下の")
    return Text(f" from {low:.12g} to {high:.12g}", f"{low:.12g}〜{high:.12g} の")


@cache
def number(low: float = -math.inf, high: float = math.inf, *, above: bool = False) -> Kind:
    """A number from `low` to `high`; with `above`, `low` itself is excluded."""

    def convert(value: Any) -> float:
        result = _finite(value)
        if not low <= result <= high or (above and result == low):
            raise ValueError
        return result

    span = _span(low, high, above)
    return Kind(Text(f"a number{span.en}", f"{span.ja}数値"), convert)


@cache
def whole(low: float = -math.inf, high: float = math.inf) -> Kind:
    def convert(value: Any) -> int:
        result = _finite(value)
        if not low <= result <= high or not result.is_integer():
            raise ValueError
        return int(result)

    span = _span(low, high)
    return Kind(Text(f"a whole number{span.en}", f"{span.ja}整数"), convert)


def choice(*keys: str, **own_names: Text) -> Kind:
    """One of some words. Each has its name in `CHOICE_NAMES`, unless it is given one here."""
    names = {key: own_names.get(key) or choice_name(key) for key in (*keys, *own_names)}

    def convert(value: Any) -> str:
        for key, name in names.items():
            if folded(str(value)) in spellings(key, name):
                return key
        raise ValueError

    listed = Text.join(
        Text(key, key if name.ja == key else f"{name.ja}（{key}）") for key, name in names.items()
    )
    if len(names) > 1:
        listed = Text(f"one of {listed.en}", f"{listed.ja}のいずれか")
    return Kind(listed, convert, tuple(names), names)


def _truth(value: Any) -> bool:
    words = {"true": True, "yes": True, "1": True, "1.0": True, "はい": True}
    words |= {"false": False, "no": False, "0": False, "0.0": False, "いいえ": False}
    if _plain(value) not in words:
        raise ValueError
    return words[_plain(value)]


def _words(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value).strip()


FLAG = replace(
    choice("true", "false"),
    expects=Text("true or false", "はい（true）か いいえ（false）"),
    convert=_truth,
)
WORDS = Kind(Text("some text", "文字列"), _words)


def several(item: Kind, length: int | None = None, *, gaps: bool = False) -> Kind:
    """A list, which may be typed as `[1, 2]` or `1, 2`. With `gaps`, NA becomes NaN."""

    def one(value: Any) -> Any:
        if gaps and (value is None or _plain(value) in ("", "na", "nan", "-")):
            return math.nan
        return item.convert(value)

    def convert(value: Any) -> tuple[Any, ...]:
        if isinstance(value, str):
            bracketed = re.fullmatch(r"[\[［(（](.*)[\]］)）]", value.strip())
            value = re.split(r"[,;、，；]", bracketed[1] if bracketed else value)
        items = tuple(map(one, value if isinstance(value, Iterable) else [value]))
        if not items or length not in (None, len(items)):
            raise ValueError
        return items

    count = Text("", "") if length is None else Text(f" of {length} values", f"{length} 個の")
    return Kind(
        Text(
            f"a list{count.en} with commas between, each {item.expects.en}",
            f"コンマで区切った{count.ja}値（それぞれ {item.expects.ja}）",
        ),
        convert,
        names=item.names,
    )


def either(*kinds: Kind) -> Kind:
    """The first kind that takes the value."""

    def convert(value: Any) -> Any:
        for kind in kinds[:-1]:
            try:
                return kind.convert(value)
            except (ValueError, TypeError):
                continue
        return kinds[-1].convert(value)

    expects = Text.join((kind.expects for kind in kinds), "; or ", "、または ")
    return Kind(expects, convert, names={k: x for kind in kinds for k, x in kind.names.items()})
