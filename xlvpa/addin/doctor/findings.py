"""What a check reports, and the check that both hosts share."""

import subprocess
import sys
from dataclasses import dataclass

from xlvpa.addin.rendering import PYTHON_FLAGS
from xlvpa.core.text import Text

_SECONDS_TO_IMPORT = 180


@dataclass(frozen=True)
class Finding:
    #: What should be so.
    check: Text
    #: What to do, or None if it is so.
    remedy: Text | None = None


def unless(holds: bool, check: Text, remedy: Text) -> Finding:
    return Finding(check, None if holds else remedy)


def imports(module: str) -> Finding:
    """Start Python as the host will."""
    # Leaving at once skips the exit handler of xlwings, which kills any windowless Excel.
    command = [sys.executable, *PYTHON_FLAGS, "-c", f"import os, {module}; os._exit(0)"]
    try:
        ran = subprocess.run(command, capture_output=True, timeout=_SECONDS_TO_IMPORT, check=False)
        last_words = ran.stderr.decode("utf-8", "replace").strip().rpartition("\n")[2]
        cause = (last_words or f"exit {ran.returncode}") if ran.returncode else ""
    except (OSError, subprocess.TimeoutExpired) as error:
        cause = str(error)
    return unless(
        not cause,
        Text(f"{sys.executable} can load xlvpa", f"{sys.executable} で xlvpa を読み込める"),
        Text(
            f"It failed with: {cause}. Install xlvpa again with uv or pipx, then the add-in.",
            f"失敗しました: {cause}。uv か pipx で xlvpa とアドインを入れ直してください。",
        ),
    )
