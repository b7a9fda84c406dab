"""Making the offline folder, from an index of empty wheels. tests/windows installs a real one."""

import hashlib
import os
import subprocess
import sys
import zipfile

import pytest

from xlvpa.addin.offline import dependencies, folder, own_wheel
from xlvpa.core.version import __version__


def wheel(where, name, version, *needs, tag="py3-none-any"):
    path, info = where / f"{name}-{version}-{tag}.whl", f"{name}-{version}.dist-info"
    lines = "Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}"
    with zipfile.ZipFile(path, "w") as archive:
        stated = (*lines, *(f"Requires-Dist: {one}" for one in needs))
        archive.writestr(f"{info}/METADATA", "\n".join(stated))
        archive.writestr(f"{info}/WHEEL", f"Wheel-Version: 1.0\nTag: {tag}\n")
    return path


@pytest.fixture
def index(tmp_path, monkeypatch):
    (index := tmp_path / "index").mkdir()
    for key, value in (("CONFIG_FILE", os.devnull), ("NO_INDEX", "1"), ("FIND_LINKS", str(index))):
        monkeypatch.setenv(f"PIP_{key}", value)
    return index


def test_requirements_are_followed_as_windows_would(index, tmp_path):
    marked = (
        'win; platform_system == "Windows"',
        'mac; sys_platform != "win32"',
        'old; python_version < "3.12"',
        'unasked; extra == "test"',
    )
    wheel(index, "a", 1, *marked, "b<2", "xlvpa", 'asked; extra == "more"')
    wheel(index, "b", 1)
    wheel(index, "b", 2, "only_for_b2")
    for tag in ("cp312-cp312-win_amd64", "cp311-cp311-win_amd64", "cp312-cp312-linux_x86_64"):
        wheel(index, "win", 1, tag=tag)
    for name in ("pip", "asked", "only_for_b2", "xlvpa"):
        wheel(index, name, 9)
    (wheels := tmp_path / "wheels").mkdir()
    dependencies.fetch_beside(wheel(wheels, "xlvpa", 1, "A[more]", "b"), "3.12")
    assert sorted(path.stem.removesuffix("-py3-none-any") for path in wheels.iterdir()) == [
        *("a-1", "asked-9", "b-1", "pip-9", "win-1-cp312-cp312-win_amd64", "xlvpa-1")
    ]


def test_own_wheel_installs_and_packs_itself_again_with_no_source_tree(tmp_path):
    packed, site = own_wheel.pack(tmp_path), tmp_path / "site"
    pip = sys.executable, "-m", "pip", "install", "-q", "--no-index", "--no-deps", "--no-compile"
    subprocess.run([*pip, "--target", site, packed], check=True)
    assert list(site.glob("*/xlvpa*")) and (site / "xlvpa/addin/excel/ribbon.xml").exists()
    again = "from xlvpa.addin.offline import own_wheel as w; print(w.pack(w._PACKAGE.parent))"
    subprocess.run([sys.executable, "-c", again], cwd=site, check=True)
    assert (site / packed.name).read_bytes() == packed.read_bytes()
    with zipfile.ZipFile(packed) as archive:
        assert not [name for name in archive.namelist() if "direct_url" in name or ".pyc" in name]


def test_the_folder_is_renewed_and_survives_a_failed_fetch(index, tmp_path, xlvpa, monkeypatch):
    target = tmp_path / "配布 用"
    (target / "files/wheels").mkdir(parents=True)
    kept = target / "python-amd64.exe"
    for earlier in (kept, target / "files/installer.py", target / "files/wheels/old.whl"):
        earlier.touch()
    before = set(target.rglob("*"))
    ran = xlvpa("offline", target)
    assert ran.status == 2 and "could not be fetched" in ran.err
    assert set(target.rglob("*")) == before

    monkeypatch.setattr(dependencies, "fetch_beside", lambda *_: None)
    assert "Python 3.13" in xlvpa("offline", target, "--python=3.13").out
    (own,) = target.glob("files/wheels/*")
    digest = hashlib.sha256(own.read_bytes()).hexdigest()
    pins = (target / "files/requirements.txt").read_text()
    assert pins == f"xlvpa=={__version__} --hash=sha256:{digest}  # {own.name}\n"
    assert kept.exists() and "Python 3.13" in (target / "README.txt").read_text("utf-8-sig")


def test_files_of_the_user_are_not_replaced(tmp_path, xlvpa):
    (tmp_path / "README.txt").write_text("mine")
    assert "Name a new folder" in xlvpa("offline", tmp_path).err
    assert (tmp_path / "README.txt").read_text() == "mine"


def test_no_byte_of_the_scripts_japanese_is_an_operator_in_another_code_page(tmp_path):
    folder.write_scripts(tmp_path, "3.12")
    script = (tmp_path / "install.cmd").read_bytes()
    assert (
        script.count(b"\n") == script.count(b"\r\n") and "見つかりません".encode("cp932") in script
    )
    assert set(b"|^").isdisjoint(script)
