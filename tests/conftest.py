import gc
import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from xlvpa import cli
from xlvpa.core.faults import LOG_NAME

# As the command line does: small matrices gain nothing from threads, and tests make little garbage.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english(monkeypatch):
    monkeypatch.setenv("XLVPA_LANG", "en")


@pytest.fixture(autouse=True, scope="session")
def fault_log_away_from_home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("xlvpa.core.faults.LOG_NAME", tmp_path_factory.mktemp("log") / LOG_NAME)
        yield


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
        ran = Ran(status, *capsys.readouterr())
        # A crash has the exit status of a failed estimate, and must not pass for one.
        assert not any(LOG_NAME in text for text in (ran.out, ran.err)), ran.err or ran.out
        return ran

    return run
