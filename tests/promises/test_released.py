"""Whatever a release gave, every later one gives too. A record is never made again."""

import json
import tomllib
from fnmatch import fnmatchcase

import pytest

from tests.promises.observe import DATA, cases

RELEASES = {
    path.stem: json.loads(path.read_text("utf-8")) for path in (DATA / "released").glob("*.json")
}
CASES = sorted({case for record in RELEASES.values() for case in record})
CORRECTED = tomllib.loads((DATA / "released" / "corrected.toml").read_text("utf-8"))


def _corrected(release, case, path):
    return any(
        fnmatchcase(f"{case}: {path}", pattern)
        for correction in CORRECTED.get(release, ())
        for pattern in correction["paths"]
    )


def _agrees(released, now):
    if isinstance(released, list):
        return now == pytest.approx(released, abs=1e-6 * released[0])
    if isinstance(released, dict):
        return set(released["at least"]) <= set(now["at least"])
    return released in ("present", now, str(now).replace("optional", "required"))


@pytest.mark.parametrize("case", CASES)
def test_it_gives_what_each_release_gave(case, tmp_path):
    now = cases([case.split(" on ")] if case.startswith("VPA_") else [])[case](tmp_path)
    broken = {
        (release, path): (released, now.get(path, "absent"))
        for release, record in RELEASES.items()
        for path, released in record.get(case, {}).items()
        if not (path in now and _agrees(released, now[path]))
        and not _corrected(release, case, path)
    }
    assert broken == {}
