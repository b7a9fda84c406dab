"""The built wheel in a Windows Python: this one, or the one that XLVPA_WINDOWS_PYTHON names.

That Python must have xlvpa's dependencies. Nothing is installed into it.
"""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.conftest import Ran

HERE = Path(__file__).parent
# In code page 932, 能, ソ and 表 end in a backslash. A shell would read the &.
FOLDER = "能登 ソ表 A&B (x)"


@dataclass
class PC:
    python: str
    #: The current folder of every command, which has the user's home and the Pythons too.
    folder: Path

    def run(self, *arguments, python="Python 環境 100%"):
        """Python from an environment of this name, which is made if it is new."""
        command = [self.python, self._way_to("launch.py"), python, *map(str, arguments)]
        ran = subprocess.run(command, cwd=self.folder, capture_output=True, check=False)
        out, err = (
            words.decode("cp932").replace("\r\n", "\n") for words in (ran.stdout, ran.stderr)
        )
        assert "Traceback" not in err and "xlvpa-faults" not in out + err, out + err
        return Ran(ran.returncode, out, err)

    def xlvpa(self, *arguments, status=0, **where):
        ran = self.run("-m", "xlvpa", *arguments, **where)
        assert ran.status == status, ran.out + ran.err
        return ran

    def probe(self, task, *arguments, **where):
        """What a function of probe.py gives."""
        return self._script("probe.py", [task, *arguments], **where)[0]

    def commands(self, *lines, locked=()):
        """What commands.py saw, and all that the commands printed."""
        seen, ran = self._script("commands.py", [[list(map(str, line)) for line in lines], locked])
        return seen, ran.out + ran.err

    def _script(self, name, asked, **where):
        (exchange := self.folder / "exchange.json").write_text(json.dumps(asked), "ascii")
        ran = self.run(self._way_to(name), exchange.name, **where)
        assert ran.status == 0, ran.out + ran.err
        return json.loads(exchange.read_text("ascii")), ran

    def _way_to(self, script):
        """A relative path means the same under wine."""
        return HERE / script if os.name == "nt" else os.path.relpath(HERE / script, self.folder)


@pytest.fixture(scope="session")
def pc(tmp_path_factory):
    python = os.environ.get("XLVPA_WINDOWS_PYTHON") or (sys.platform == "win32" and sys.executable)
    if not python:
        pytest.skip("needs Windows, or XLVPA_WINDOWS_PYTHON")
    scratch = tmp_path_factory.mktemp("windows")
    pip = sys.executable, "-m", "pip", "-q"
    subprocess.run([*pip, "wheel", "--no-deps", "-w", scratch, HERE.parents[1]], check=True)
    target = "--target", scratch / FOLDER / "site-packages"
    wheels = scratch.glob("*.whl")
    subprocess.run([*pip, "install", "--no-deps", "--no-compile", *target, *wheels], check=True)
    return PC(os.path.abspath(python) if os.sep in python else python, scratch / FOLDER)  # noqa: PTH100
