"""After each fault the warehouse opens, holds a whole run, and takes the next one."""

import contextlib
import signal
import stat
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from tests.warehouse.builders import good_run, publish, query, settings_for
from warehouse.reading import NoWarehouseError, check_warehouse, open_published
from warehouse.store import WarehouseBusyError, WarehouseError, open_draft

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals, limits and renames")

WRITER = """
import os, resource, shutil, signal, sys
from pathlib import Path
from tests.warehouse.builders import good_run, publish
from warehouse.store import WarehouseError, draft, swap

def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)

def write():
    publish(Path(sys.argv[1]), good_run("A", shift="new", days=300), good_run("B", shift="new", days=300))
"""


@contextlib.contextmanager
def python(script, *arguments):
    command = [sys.executable, "-c", script, *map(str, arguments)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def shifts(folder):
    return query(folder, "SELECT DISTINCT hotel_id, shift FROM roster ORDER BY 1")


def assert_next_run_works(folder):
    publish(folder, good_run("A", shift="next"))
    assert shifts(folder) == [("A", "next")]
    assert {path.name for path in folder.iterdir()} <= {"warehouse.duckdb", ".warehouse.lock"}


@pytest.fixture
def published(folder):
    publish(folder, good_run("A", shift="old"), good_run("B", shift="old"))
    return folder


@posix_only
@pytest.mark.parametrize(
    ("moment", "survivor"),
    [
        ("draft.drop_old_detail = die", "old"),
        ("Path.replace = die", "old"),
        ("real = Path.replace; Path.replace = lambda *paths: (real(*paths), die())", "new"),
        ("draft.swap_in = lambda *paths: (swap.swap_in(*paths), die())", "new"),
    ],
)
def test_sigkill(published, moment, survivor):
    with python(f"{WRITER}\n{moment}\nwrite()", published) as writer:
        assert writer.wait() == -signal.SIGKILL
    assert shifts(published) == [("A", survivor), ("B", survivor)]
    assert_next_run_works(published)


@posix_only
def test_a_full_disk_at_each_stage(published):
    """A limit on the size of files fails a write as a full disk does."""
    script = f"""{WRITER}
def fill(*_):
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, resource.RLIM_INFINITY))

for owner, step in ((shutil, "copyfile"), (draft, "store_entries"), (draft, "drop_old_detail")):
    real = getattr(owner, step)
    setattr(owner, step, lambda *arguments: (fill(), real(*arguments)))
    try:
        write()
    except WarehouseError as error:
        print(error)
    setattr(owner, step, real)
    resource.setrlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
"""
    before = (published / "warehouse.duckdb").read_bytes()
    with python(script, published) as writer:
        assert writer.communicate()[0].count("could not be written, and is as it was") == 3
    assert (published / "warehouse.duckdb").read_bytes() == before
    assert not (published / ".warehouse.draft").exists()
    assert_next_run_works(published)


def test_a_run_that_stops_early_changes_nothing(published):
    with pytest.raises(KeyboardInterrupt), open_draft(published, settings_for("A")) as draft:
        draft.add(good_run("A", shift="new"))
        raise KeyboardInterrupt
    assert shifts(published) == [("A", "old"), ("B", "old")]
    assert_next_run_works(published)


def test_a_second_run_is_refused_and_harms_nothing(published):
    with open_draft(published, settings_for("A")) as first:
        first.add(good_run("A", shift="first"))
        with pytest.raises(WarehouseBusyError, match="Another innshift run"):
            publish(published, good_run("A", shift="second"))
        assert shifts(published) == [("A", "old"), ("B", "old")]
        first.publish()
    assert shifts(published) == [("A", "first")]


@posix_only
def test_an_open_reader_keeps_its_run_and_a_new_one_sees_the_next(published):
    with open_published(published) as reader:
        assert_next_run_works(published)
        assert reader.execute("SELECT DISTINCT shift FROM roster").fetchall() == [("old",)]


@posix_only
def test_a_linked_warehouse_keeps_its_link_and_its_permissions(published, tmp_path_factory):
    portfolio, target = tmp_path_factory.mktemp("linked"), published / "warehouse.duckdb"
    (portfolio / "warehouse.duckdb").symlink_to(target)
    target.chmod(0o640)
    publish(portfolio, good_run("A", shift="linked"))
    assert shifts(published) == [("A", "linked")]
    assert stat.S_IMODE(target.stat().st_mode) == 0o640


@pytest.mark.parametrize("kind", ["newer", "foreign", "text", "cut short"])
def test_a_file_that_cannot_be_used_is_refused_untouched(folder, kind):
    path = folder / "warehouse.duckdb"
    if kind in ("text", "cut short"):
        path.write_bytes(b"not a database" if kind == "text" else path.read_bytes()[:20_000])
    else:
        with duckdb.connect(path) as connection:
            newer = "UPDATE store.format SET version = version + 1"
            connection.execute(newer if kind == "newer" else "DROP TABLE store.format")
    before = path.read_bytes()
    for use in (open_published, check_warehouse, lambda folder: publish(folder, good_run("A"))):
        with pytest.raises(WarehouseError, match="Upgrade" if kind == "newer" else "left as it is"):
            use(folder)
    assert path.read_bytes() == before


def test_an_empty_database_counts_as_no_warehouse(tmp_path):
    folder = tmp_path / "it's here"
    folder.mkdir()
    duckdb.connect(folder / "warehouse.duckdb").close()
    with pytest.raises(NoWarehouseError):
        open_published(folder)
    assert_next_run_works(folder)
    # Storage version 64 is what DuckDB 1.0 writes.
    assert int.from_bytes((folder / "warehouse.duckdb").read_bytes()[12:20], "little") == 64
