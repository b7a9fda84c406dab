"""A real LibreOffice, on a profile of its own, driven through calc_driver.py."""

import json
import os
import signal
import subprocess
import threading
import uuid
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from tests.outside_programs import required
from xlvpa.spreadsheet.office import find_libreoffice

_SECONDS_FOR_A_STEP = 180


def python_with_uno():
    """Skips without LibreOffice, except in CI, where it must be there."""
    program = find_libreoffice()
    candidates = (
        [program.resolve().with_name("python"), Path("/usr/bin/python3")] if program else []
    )
    for python in filter(Path.exists, candidates):
        if subprocess.run([python, "-c", "import uno"], capture_output=True).returncode == 0:
            return python
    return required(None, "libreoffice-calc, libreoffice-script-provider-python and python3-uno")


class Calc:
    def __init__(self, driver):
        self._driver = driver

    def __getattr__(self, name):
        return partial(self._step, name)

    def _step(self, *step):
        watchdog = threading.Timer(_SECONDS_FOR_A_STEP, self._driver.kill)
        watchdog.start()
        print(json.dumps(step, default=str), file=self._driver.stdin, flush=True)
        line = self._driver.stdout.readline()
        watchdog.cancel()
        answer = json.loads(line or '{"error": "LibreOffice did not answer"}')
        assert "error" not in answer, (step, answer["error"])
        return answer["result"]


@contextmanager
def running(profile, *options):
    pipe, python = f"xlvpa{uuid.uuid4().hex}", python_with_uno()
    command = [find_libreoffice(), f"-env:UserInstallation={profile.as_uri()}", "--norestore"]
    command += [f"--accept=pipe,name={pipe};urp;", *(options or ["--headless"])]
    driver = [python, "-I", Path(__file__).with_name("calc_driver.py"), pipe]
    talk = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "ascii"}
    # Debian's LibreOffice takes its standard library from the first Python on the PATH.
    start = {"env": os.environ | {"PATH": os.defpath}, "start_new_session": True}
    with (
        subprocess.Popen(command, stderr=subprocess.DEVNULL, **start) as office,
        subprocess.Popen(driver, **talk) as process,
    ):
        try:
            yield Calc(process)
        finally:
            with suppress(AssertionError, OSError, subprocess.TimeoutExpired):
                Calc(process).quit()
                office.wait(30)
            with suppress(ProcessLookupError):
                os.killpg(office.pid, signal.SIGKILL)
