import os
import stat

import pytest

from tests.flows.portfolios import run, write_portfolio
from warehouse.privacy import as_private_as_inputs


@pytest.fixture(autouse=True)
def usual_umask():
    before = os.umask(0o022)
    yield
    assert os.umask(before) == 0o022


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def mode_of_a_new_file(folder, **options):
    with as_private_as_inputs(folder, **options):
        (folder / "new").touch()
    return mode(folder / "new")


@pytest.mark.parametrize(
    ("path", "given", "expected"),
    [
        ("data/A/staff.csv", 0o644, 0o644),
        ("data/A/staff.csv", 0o640, 0o640),
        ("data/A/staff.csv", 0o600, 0o600),
        ("data/A", 0o750, 0o640),
        ("data", 0o700, 0o600),
        ("innshift.toml", 0o600, 0o600),
    ],
)
def test_a_new_file_is_as_private_as_the_most_private_input(tmp_path, path, given, expected):
    (write_portfolio(tmp_path) / path).chmod(given)
    assert mode_of_a_new_file(tmp_path) == expected


def test_what_is_pulled_is_not_for_everyone(tmp_path):
    assert mode_of_a_new_file(write_portfolio(tmp_path), pulls=True) == 0o640


def test_a_linked_input_is_as_private_as_the_folder_that_it_is_really_in(tmp_path):
    folder, payroll = write_portfolio(tmp_path / "hotels"), tmp_path / "payroll"
    payroll.mkdir(0o700)
    (folder / "data/A/staff.csv").symlink_to((folder / "data/A/staff.csv").rename(payroll / "staff.csv"))
    assert mode_of_a_new_file(folder) == 0o600


def test_an_input_of_another_group_opens_nothing_to_ours(tmp_path):
    if os.geteuid():
        pytest.skip("only root can give a file to any group")
    staff = write_portfolio(tmp_path) / "data/A/staff.csv"
    os.chown(staff, -1, 5678)
    staff.chmod(0o640)
    assert mode_of_a_new_file(tmp_path) == 0o600


def test_a_night_writes_nothing_that_others_can_read_but_keeps_a_chosen_group(tmp_path):
    folder = write_portfolio(tmp_path, operations="refresh_exports = true")
    inputs, warehouse = set(folder.rglob("*")), folder / "warehouse.duckdb"
    (folder / "data/A/staff.csv").chmod(0o600)
    assert run(folder).exit_code == 0
    written = set(folder.rglob("*")) - inputs
    assert {warehouse, folder / "exports/savings-report.html"} <= written
    private_folders = {path for path in written if not mode(path) & 0o077}
    assert [path for path in written if not private_folders & {path, *path.parents}] == []
    for before, after in ((0o644, 0o600), (0o640, 0o640)):
        warehouse.chmod(before)
        with as_private_as_inputs(folder):
            assert mode(warehouse) == after
