from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

from dashboards.published import read_published
from dashboards.sections.failed_or_stale import troubles, warnings
from tests.warehouse.builders import good_run, publish, settings_for


def kinds(folder, later=timedelta()):
    with read_published(folder) as published:
        return {key: each.kind for key, each in troubles(published, datetime.now(UTC) + later).items()}


def test_a_failed_hotel_says_why_and_how_old_its_figures_are(published):
    found = troubles(published)
    assert list(found) == ["B", "D"]
    assert found["B"].explanation.startswith("requests.csv, row 7")
    assert found["B"].explanation.endswith("Its figures are as of 4 Nov 2027.")
    assert found["D"].explanation.endswith("It has no figures.")


def test_the_banner_hides_no_error(tmp_path):
    error = "\n".join(f"staff.csv, row {row}: it has no rate." for row in range(2, 12))
    publish(tmp_path, good_run("A"), replace(good_run("B"), result=None, error=error))
    with read_published(tmp_path) as published:
        [banner] = warnings(list(troubles(published).values()))
    assert all(line in banner for line in [*error.splitlines(), "5 more lines", "It has no figures."])


def test_a_missed_night_makes_a_hotel_stale(tmp_path):
    publish(tmp_path, good_run("A"), settings=settings_for("A", "new"))
    assert kinds(tmp_path, timedelta(hours=30)) == {"new": "Not run"}
    assert kinds(tmp_path, timedelta(hours=40)) == {"A": "Out of date", "new": "Not run"}


def test_a_hotel_is_stale_once_the_others_move_on_but_not_when_one_is_run_again(tmp_path):
    both = settings_for("A", "B")
    publish(tmp_path, good_run("A", date(2025, 6, 1)), good_run("B", date(2025, 6, 1)))
    publish(tmp_path, good_run("A", date(2025, 6, 1)), settings=both)
    assert kinds(tmp_path) == {}
    publish(tmp_path, good_run("A", date(2025, 6, 2)), settings=both)
    assert kinds(tmp_path) == {"B": "Out of date"}
