"""Words for users, held in both languages until they are shown."""

import locale
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

LANGUAGES = ("ja", "en")
_WINDOWS_JAPANESE = 0x11
_chosen: ContextVar[str | None] = ContextVar("language", default=None)


def system_language() -> str:
    for name in ("XLVPA_LANG", "LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(name):
            return "ja" if value.lower().startswith("ja") else "en"
    if sys.platform == "win32":
        import ctypes

        if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _WINDOWS_JAPANESE:
            return "ja"
    return "ja" if (locale.getlocale()[0] or "").lower().startswith("ja") else "en"


def language() -> str:
    return _chosen.get() or system_language()


@contextmanager
def speaking(code: str | None) -> Iterator[None]:
    """Show every `Text`, and so every error, in one language inside a `with` block.

    Args:
        code: "en" or "ja". None keeps the present one, which starts as that of XLVPA_LANG or of
            the system.

    Example:
        >>> with xlvpa.speaking("ja"):
        ...     print(xlvpa.Text("Biomass", "資源量"))
        資源量
    """
    token = _chosen.set(code or language())
    try:
        yield
    finally:
        _chosen.reset(token)


@dataclass(frozen=True)
class Text:
    """A message or label. `str()` gives it in the user's language; see `speaking`.

    Attributes:
        en: In English.
        ja: In Japanese.

    Example:
        >>> (xlvpa.Text("Biomass", "資源量") + " (t)").en
        'Biomass (t)'
    """

    en: str
    ja: str

    @staticmethod
    def of(words: "Text | str") -> "Text":
        return words if isinstance(words, Text) else Text(words, words)

    @staticmethod
    def join(parts: Iterable["Text | str"], en: str = ", ", ja: str = "、") -> "Text":
        texts = [Text.of(part) for part in parts]
        return Text(en.join(text.en for text in texts), ja.join(text.ja for text in texts))

    def __str__(self) -> str:
        return self.ja if language() == "ja" else self.en

    def __add__(self, other: "Text | str") -> "Text":
        return Text.join((self, other), "", "")

    def __radd__(self, other: str) -> "Text":
        return Text.of(other) + self


def first_few(names: Sequence[str], most: int) -> str:
    """A list for a message, cut short if it is long."""
    return ", ".join(names[:most]) + ", ..." * (len(names) > most)
