"""The manual's systemd unit: a user with no home, on an install that belongs to root."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import pytest

from flows.process import caches
from tests.flows.portfolios import OLD_COST, old_costs, run, write_hotel, write_portfolio
from tests.flows.processes import ROOT, Launched

NOBODY = 65534
AS_NOBODY = {"user": NOBODY, "group": NOBODY, "extra_groups": []}


@pytest.fixture
def machine():
    """A folder that any user may enter, which pytest's own are not."""
    if not (hasattr(os, "geteuid") and os.geteuid() == 0):
        pytest.skip("only root can act as another user")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


def can_be_read_by_all(path):
    return subprocess.run(["test", "-r", path], **AS_NOBODY).returncode == 0


def public_python(place):
    """The tests' Python, or a copy of it if it lies in root's home."""
    python, name = Path(sys.executable).resolve(), "python{}.{}".format(*sys.version_info)
    if can_be_read_by_all(python):
        return python
    unused = shutil.ignore_patterns("site-packages", "test", "idlelib", "lib2to3", "config-*", "*.opt-?.pyc")
    shutil.copytree(sysconfig.get_path("stdlib"), place / "lib" / name, ignore=unused)
    for shared in Path(sys.base_prefix, "lib").glob("libpython*.so*"):
        shutil.copy(shared, place / "lib")
    (place / "bin").mkdir()
    return shutil.copy(python, place / "bin")


def install(place, python):
    """A copy of innshift beside the tests' libraries."""
    libraries = str(Path(pytest.__file__).parents[1])
    if not can_be_read_by_all(libraries):
        pytest.skip("no other user can read this environment's libraries")
    subprocess.run([python, "-m", "venv", "--without-pip", place], check=True)
    [packages] = place.glob("lib/python*/site-packages")
    (packages / "libraries.pth").write_text(libraries)
    for package in ("schemas", "solvers", "warehouse", "dashboards", "flows"):
        shutil.copytree(ROOT / package, packages / package, ignore=shutil.ignore_patterns("__pycache__"))
    (place / "bin" / "innshift").write_text(f"#!{place}/bin/python\nfrom flows.cli import main\nmain()\n")
    subprocess.run(["chmod", "-R", "a+rX,go-w", place], check=True)
    (place / "bin" / "innshift").chmod(0o755)


def test_the_manuals_unit_plans_a_night_even_after_a_run_as_root(machine):
    install(machine / "opt", public_python(machine / "python"))
    folder = write_portfolio(machine / "hotels", ["A"], "refresh_exports = true")
    subprocess.run(["chown", "-R", f"{NOBODY}:{NOBODY}", folder], check=True)
    usual = os.umask(0o077)
    try:
        assert run(folder).exit_code == 0
    finally:
        os.umask(usual)
    assert old_costs(folder) == {"A": OLD_COST}
    assert {path.stat().st_uid for path in folder.rglob("*")} == {NOBODY}

    # What an earlier release left of a run as root that was killed.
    os.chown(folder / ".warehouse.lock", 0, 0)
    (folder / ".warehouse.lock").chmod(0o644)
    (folder / ".warehouse.draft").mkdir(0o755)
    (folder / ".warehouse.draft" / "draft").touch()
    write_hotel(folder, "A", rate=30)
    [line] = re.findall(r"(?m)^ExecStart=(.*)", (ROOT / "docs" / "operations.md").read_text("utf-8"))
    command = line.replace("/opt/innshift", str(machine / "opt")).replace("/srv/hotels", str(folder))
    (machine / "tmp").mkdir()
    (machine / "tmp").chmod(0o1777)
    variables = {"PATH": "/usr/bin:/bin", "HOME": "/nonexistent", "TMPDIR": str(machine / "tmp")}
    variables["LD_LIBRARY_PATH"] = str(machine / "python" / "lib")
    night = Launched(command.split(), cwd="/", env=variables, **AS_NOBODY)
    try:
        assert night.wait() == 0, night.output
        assert "without Prefect" not in night.output, night.output
        night.assert_nothing_left()
    finally:
        night.end()
    assert old_costs(folder) == {"A": 2400}  # two 40 h contracts at 30 an hour
    assert ",2400.00," in (folder / "exports" / "tables" / "kpi_hotel.csv").read_text()
    assert (machine / "tmp" / f"innshift-{NOBODY}" / "prefect" / "innshift" / "prefect.db").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes")
def test_the_cache_is_the_first_place_that_is_the_users_alone(tmp_path, monkeypatch):
    choose = caches.cache_folder.__wrapped__
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("CACHE_DIRECTORY", str(tmp_path / "systemd"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    assert choose() == tmp_path / "systemd"
    monkeypatch.delenv("CACHE_DIRECTORY")
    assert choose() == tmp_path / "cache" / "innshift"
    monkeypatch.setattr(caches, "is_usable", lambda folder: False)
    lasting = tmp_path / f"innshift-{os.geteuid()}"
    assert choose() == choose() == lasting
    lasting.chmod(0o777)
    assert choose() != lasting
    assert choose().stat().st_mode & 0o777 == 0o700
