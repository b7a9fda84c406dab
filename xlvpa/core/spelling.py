"""What may be typed for a key or a choice, and what a slip was meant to be."""

import difflib
import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from xlvpa.core.text import Text

#: By its present name, what a key or a choice was called before. Saved workbooks still say that.
FORMER_NAMES: dict[str, tuple[str, ...]] = {"標準化のモデル": ("lognormal はゼロキャッチを除く",)}
_IGNORED = re.compile(r"[\s_\-・「」\"'\u200b\ufeff]")


@lru_cache(maxsize=4096)
def folded(typed: str) -> str:
    """A key or a name without the differences that typing brings."""
    return _IGNORED.sub("", unicodedata.normalize("NFKC", typed)).casefold()


@lru_cache(maxsize=1024)
def spellings(key: str, name: Text) -> frozenset[str]:
    """All that stands for a key or a choice, folded: itself, a name, or `name (key)`."""
    names = [folded(x) for now in (name.en, name.ja) for x in (now, *FORMER_NAMES.get(now, ()))]
    return frozenset((folded(key), *names, *(f"{words}({folded(key)})" for words in names)))


def nearest(typed: str, names: Mapping[str, Text]) -> list[str]:
    """The keys that something mistyped may stand for, the likeliest first."""
    keys = {folded(x): key for key, name in names.items() for x in (name.en, name.ja, key)}
    keys |= {folded(key.rpartition(".")[2]): key for key in names if "." not in typed}
    typed = folded(typed)
    # Japanese is shortened more often than it is misspelt.
    near = [x for x in keys if len(typed) > 1 and not typed.isascii() and typed in x]
    near += difflib.get_close_matches(typed, keys, n=4)
    return list(dict.fromkeys(keys[x] for x in near))[:2]


def did_you_mean(typed: str, names: Mapping[str, Text]) -> Text:
    for key in nearest(typed, names):
        return Text(f" Did you mean {key}?", f"「{names[key].ja}」の誤りではありませんか。")
    return Text.of("")
