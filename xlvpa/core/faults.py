"""What the user is told of a fault in xlvpa itself, and the log that keeps its traceback."""

import sys
from pathlib import Path

from xlvpa.core.text import Text
from xlvpa.core.version import __version__

LOG_NAME = "xlvpa-faults.log"
#: A sheet may repeat one fault in thousands of cells, so a log this large is begun anew.
_LARGEST_LOG = 1_000_000


def unexpected(fault: BaseException) -> Text:
    """Log an exception that is not an `XlvpaError`, and give the words that name the log."""
    cause = f"{type(fault).__name__}: {fault}"[:200]
    words = Text(
        f"xlvpa met a fault that it did not expect ({cause}). ",
        f"xlvpa で想定外のエラーが起きました（{cause}）。",
    )
    try:
        log = _logged(fault)
    # RuntimeError: there is no home folder.
    except (OSError, RuntimeError):
        return words + Text("Please report it.", "開発元に報告してください。")
    return words + Text(
        f"Please report it, with the details that are in {log}",
        f"詳細を {log} に記録しました。このファイルを添えて開発元に報告してください。",
    )


def _logged(fault: BaseException) -> Path:
    import traceback
    from datetime import datetime

    # Users can find their home folder, and Python from the Microsoft Store hides AppData.
    log = Path.home() / LOG_NAME
    is_full = log.exists() and log.stat().st_size > _LARGEST_LOG
    heading = f"{datetime.now():%Y-%m-%d %H:%M:%S} xlvpa {__version__}, {sys.platform}, Python"
    with log.open("w" if is_full else "a", encoding="utf-8", errors="backslashreplace") as stream:
        stream.write(f"{heading} {sys.version}\n{''.join(traceback.format_exception(fault))}\n")
    return log
