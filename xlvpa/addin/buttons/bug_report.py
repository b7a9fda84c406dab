"""The self-test's report, which may be pasted in public and so names no person and no folder."""

import locale
import os
import platform
import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version

from xlvpa.core.text import Text, language
from xlvpa.core.version import __version__

_LIBRARIES = "numpy", "scipy", "xlwings"
# A path may hold spaces and quotes, so the rest of its line goes with it.
_PATH = re.compile(r"(?:\b\w+://|[A-Z]:[\\/]|\\\\|(?<![A-Z0-9])~?/\S).*", re.ASCII | re.IGNORECASE)
_NAMES = "USERNAME", "USER", "LOGNAME", "USERDOMAIN", "COMPUTERNAME"


@dataclass(frozen=True)
class Step:
    name: Text
    #: None if it could not be run.
    passed: bool | None = None
    seen: str = ""
    seconds: float = 0.0

    def __str__(self) -> str:
        if self.passed is None:
            return f"[--] {self.name}: {Text('not run', '未実行')}"
        mark = "OK" if self.passed else Text("NO", "NG")
        return f"[{mark}] {self.name} ({self.seconds:.1f} s): {' '.join(self.seen.split())}"


def without_names(words: str) -> str:
    words = _PATH.sub("<path>", words)
    names = {platform.node(), *(os.environ.get(key, "") for key in _NAMES)} - {""}
    for name in sorted(names, key=len, reverse=True):
        words = re.sub(rf"(?i)(?<![a-z]){re.escape(name)}(?![a-z])", "<name>", words)
    return words


def report_lines(program: str, steps: Sequence[Step]) -> list[str]:
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    return [
        f"xlvpa {__version__} {Text('self-test', '動作確認')}",
        f"{Text('Host', '表計算ソフト')}: {program}",
        f"OS: {platform.platform()}",
        f"Python {platform.python_version()} ({platform.machine()}), {libraries}",
        f"{Text('Language', '言語')}: {language()}",
        f"{Text('Code page', 'コードページ')}: {locale.getencoding()}",
        *map(str, steps),
    ]
