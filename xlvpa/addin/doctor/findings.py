"""What a check reports, and the check that both hosts share."""

import locale
import subprocess
import sys
from dataclasses import dataclass

from xlvpa.addin.rendering import PYTHON_FLAGS
from xlvpa.core.text import Text

_SECONDS_TO_WAIT = 180


@dataclass(frozen=True)
class Finding:
    #: What should be so.
    check: Text
    #: What to do, or None if it is so.
    remedy: Text | None = None


def unless(holds: bool, check: Text, remedy: Text) -> Finding:
    return Finding(check, None if holds else remedy)


def run_python(*arguments: str) -> tuple[str, str]:
    """Start Python as a host will. Gives what it printed, and why it failed if it did."""
    command = [sys.executable, *PYTHON_FLAGS, *arguments]
    try:
        ran = subprocess.run(command, capture_output=True, timeout=_SECONDS_TO_WAIT, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        return "", str(error)
    out, err = (words.decode(locale.getencoding(), "replace") for words in (ran.stdout, ran.stderr))
    last_words = err.strip().rpartition("\n")[2]
    return out, (last_words or f"exit {ran.returncode}") if ran.returncode else ""


def imports(module: str) -> Finding:
    # Leaving at once skips the exit handler of xlwings, which kills any windowless Excel.
    _, cause = run_python("-c", f"import os, {module}; os._exit(0)")
    return unless(
        not cause,
        Text(f"{sys.executable} can load xlvpa", f"{sys.executable} で xlvpa を読み込める"),
        Text(
            f"It failed with: {cause}. Install xlvpa again with uv or pipx, then the add-in.",
            f"失敗しました: {cause}。uv か pipx で xlvpa とアドインを入れ直してください。",
        ),
    )
