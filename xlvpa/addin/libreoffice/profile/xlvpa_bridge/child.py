"""The xlvpa process, spoken to in lines of JSON. It may ask for things before it answers."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

INSTALLED = json.loads(Path(__file__).with_name("installed.json").read_text("utf-8"))


class Unreachable(Exception):
    """The child did not start, or has died. The message is for the user."""


class Child:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._log: Any = None
        self._depth = 0

    @property
    def is_busy(self) -> bool:
        return self._depth > 0

    def request(self, message: dict[str, Any], helper: Any) -> Any:
        """The answer. What the child asks on the way is answered by methods of `helper`.

        Reading a cell may calculate another of ours, so requests can nest.
        """
        self._depth += 1
        try:
            while "ask" in (answer := self._exchange(message)):
                try:
                    message = {"reply": getattr(helper, answer["ask"])(*answer["with"])}
                except Exception as error:
                    message = {"fault": f"{type(error).__name__}: {error}"}
            return answer["done"]
        finally:
            self._depth -= 1

    def _exchange(self, message: dict[str, Any]) -> Any:
        try:
            process: Any = self._running()
            process.stdin.write(json.dumps(message).encode("ascii") + b"\n")
            process.stdin.flush()
            return json.loads(process.stdout.readline())
        except (OSError, ValueError) as error:
            self._log.seek(0)
            last_words = self._log.read().decode("utf-8", "replace").strip().splitlines()
            if self._process is not None:
                self._process.kill()
                self._process.wait()
            self._process = None
            cause = last_words[-1] if last_words else str(error)
            raise Unreachable(INSTALLED["not_started"] + cause) from None

    def _running(self) -> subprocess.Popen[bytes]:
        if self._process is None or self._process.poll() is not None:
            self._log = tempfile.TemporaryFile()  # noqa: SIM115
            # LibreOffice points these at its own Python.
            environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
            self._process = subprocess.Popen(
                INSTALLED["command"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=environment,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        return self._process
