import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from xlvpa import cli

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english(monkeypatch):
    monkeypatch.setenv("XLVPA_LANG", "en")


@pytest.fixture(scope="session")
def corpus():
    """Other people's real files, which are not ours to commit."""
    if not os.environ.get("XLVPA_CORPUS"):
        pytest.skip("XLVPA_CORPUS is not set")
    return Path(os.environ["XLVPA_CORPUS"])


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def xlvpa(capsys):
    """Run a command line in this process."""

    def run(*arguments):
        status = cli.execute([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return run
