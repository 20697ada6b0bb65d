import fastexcel
import pytest

from dashboards.exports.changes import changes_workbook
from dashboards.exports.folder import write_exports
from dashboards.proposal import read_proposal
from dashboards.published import read_published
from dashboards.rota import read_rota
from dashboards.sections import change_groups, roster_quality, standby
from tests.dashboards.builders import MARKUP, NAMES, SATURDAY, Reading
from tests.posting.hotel import PostingDesk
from tests.solvers.pools.town import Town

ZOE = NAMES["E3"]


@pytest.fixture(scope="module")
def views(with_choices):
    with read_published(with_choices) as published:
        yield published


@pytest.fixture(scope="module")
def rota(views):
    return read_rota(views, views.hotels["A"], "optimized")


def test_each_group_has_its_gain_and_its_days_on_the_hotels_clock(views, rota):
    page = Reading(change_groups.change_groups(read_proposal(views, rota), "front_office"))
    gain, days, short = page.row("1")
    assert (gain, short) == ("Covers 1.5 h more costs $12 more", "0.5 h")
    assert f"{MARKUP}Mon 8 Nov: 07:00-15:30 → off" in days and f"{ZOE}Mon 8 Nov: away → 07:00-15:30" in days
    assert page.row("2")[:2] == ["Saves $312 meets 1 wish", f"{ZOE}Sat 6 Nov: 18:00-01:30 → off"]
    assert not {"b", "img"} & {tag for tag, _ in page.tags}


def test_standby_names_whom_to_call_and_says_where_there_is_nobody(views, rota):
    page = Reading(standby.whom_to_call(views, rota.hotel, "front_office"))
    assert page.row("23:00-07:00") == ["=1+1", f"{ZOE} +$270, 2 h overtime"]
    assert page.row("07:00-15:30") == [MARKUP, "Nobody may lawfully add it"]


def test_a_run_from_before_these_views_claims_nothing(views):
    old = read_rota(views, views.hotels["C"], "optimized")
    assert read_proposal(views, old) is None
    assert [
        *standby.whom_to_call(views, old.hotel, "front_office"),
        *roster_quality.of_hotel(views, old.hotel),
    ] == []


def test_the_portfolios_quality_adds_up_counts_and_marks_what_is_worse(views):
    page = Reading(roster_quality.of_portfolio(views))
    # The mean of A's 40% and B's 13% would be 27%.
    assert [page.row(plan)[1] for plan in ("Today", "Right-sized")] == ["5% 2 of 40", "20% 8 of 40"]
    assert page.tags.count(("strong", {"class": "bad"})) == 3  # right-sized: in all, at A and at B


def test_the_workbook_lists_the_groups_and_has_both_rosters_in_its_grid(views, rota):
    workbook = fastexcel.read_excel(changes_workbook(read_proposal(views, rota)))
    assert workbook.sheet_names == ["Changes", "Front office"]
    listed, grid = (workbook.load_sheet(sheet, header_row=3).to_polars() for sheet in (0, 1))
    figures = listed.select("Group", "Saving", "Hours covered").rows()
    assert figures == [(1, -12, 1.5), (1, None, None), (2, 312, 0)]
    assert listed.select("Name", "Today", "Proposed").row(2) == (ZOE, "18:00-01:30", "off")
    assert listed["Day"][2].date() == SATURDAY
    saturday = {row[0]: row[1] for row in grid.rows()}
    assert (saturday["=1+1"], saturday[ZOE]) == ("23:00-07:00", "off\nwas 18:00-01:30\ngroup 2")


def test_an_earlier_nights_workbook_goes_when_nothing_is_proposed(views, tmp_path, monkeypatch):
    monkeypatch.setattr("dashboards.exports.folder.savings_report", lambda _: b"")
    (tmp_path / "changes").mkdir()
    (tmp_path / "changes/changes-C.xlsx").touch()
    write_exports(views, tmp_path, lambda _: None)
    assert sorted(path.name for path in (tmp_path / "changes").iterdir()) == [
        f"changes-{h}.xlsx" for h in "AB"
    ]


def test_a_group_names_the_visitor_and_the_agency_whose_shifts_it_needs(tmp_path):
    agency = '[[hotels.B.agencies]]\nname = "temps"\nroles = ["receptionist"]\nhourly_rate = 50\n'
    town = Town(tmp_path).employs("A", "P", other_hotels="B").employs("B", "Q", hours=8)
    town.needs("A", range(4)).works("A", "P", range(-7, -3)).works("B", "Q", range(-14, -7)).works(
        "B", "Q", [-3, 4]
    )
    town.needs("B", [4], people=3).write()
    with (tmp_path / "innshift.toml").open("a") as settings:
        settings.write(f"\n{agency}")
    PostingDesk(tmp_path).innshift("run", "--direct")

    with read_published(tmp_path) as views:
        proposal = read_proposal(views, read_rota(views, views.hotels["B"], "optimized"))
    days = [each for group in proposal.groups["front_office"] for each in group.days]
    assert sorted((each.member.comes_from, each.day.weekday(), each.old, each.new) for each in days) == [
        ("A", 4, "not here", "07:00-15:00"),
        ("temps", 4, "not here", "07:00-15:00"),
    ]
    assert "P (A)" in {each.who for each in days}
