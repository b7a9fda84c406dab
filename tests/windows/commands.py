"""Run on Windows: several command lines in one process, since each start is slow under wine."""

import contextlib
import json
import locale
import sys
from pathlib import Path

import win32file

import xlvpa
from xlvpa import cli


def held_as_excel_holds_it(path):
    access = win32file.GENERIC_READ | win32file.GENERIC_WRITE
    share, existing = win32file.FILE_SHARE_READ, win32file.OPEN_EXISTING
    return contextlib.closing(win32file.CreateFile(path, access, share, None, existing, 0, None))


def main(lines, locked):
    with contextlib.ExitStack() as stack:
        for path in locked:
            stack.enter_context(held_as_excel_holds_it(path))
        statuses = [cli.execute(line) for line in lines]
    return {"statuses": statuses, "code page": locale.getencoding(), "xlvpa": xlvpa.__file__}


if __name__ == "__main__":
    asked = Path(sys.argv[1])
    asked.write_text(json.dumps(main(*json.loads(asked.read_text("ascii")))), "ascii")
