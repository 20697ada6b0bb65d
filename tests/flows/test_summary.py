from datetime import date

from flows.nightly.outcome import HotelOutcome, Outcome
from flows.printing.summary import print_summary
from flows.printing.warnings import gathered_warnings
from schemas.errors import DataIssue
from tests.dashboards.choices import publish_choices

DAY = date(2027, 11, 5)
ASSUMED = DataIssue("warning", "Today's roster repeats its last full week.")


def hotel(hotel_id, *issues):
    return HotelOutcome(hotel_id, DAY, issues=issues)


def unpaid(department, people):
    return DataIssue("warning", f"In {department}: there is no hourly rate for {people}.", "Fill it in.")


def test_like_warnings_are_one_line_over_hotels_departments_and_rows():
    twice = [DataIssue("warning", "The row is there twice.", "", "roster.csv", row) for row in (7, 9)]
    same = unpaid("housekeeping", "E1")
    hotels = [
        hotel("A", same, ASSUMED, *twice),
        hotel("B", same),
        hotel("C", unpaid("spa", "E7, E8 and E9 (Ana)")),
    ]
    assert list(gathered_warnings(hotels)) == [
        "A, B: In housekeeping: there is no hourly rate for E1. Fill it in. (1 more like it, at C.)",
        "A: roster.csv, row 7: The row is there twice. (1 more like it, at A.)",
    ]


def test_a_hundred_hotels_and_many_kinds_stay_short():
    kinds = [DataIssue("warning", f"Fault {letter}.", "Mend it.") for letter in "abcdefghij"]
    lines = list(gathered_warnings([hotel(f"H{number}", *kinds) for number in range(100)]))
    assert lines[0] == "H0, H1, H2, H3, H4 and 95 more: Fault a. Mend it."
    assert lines[8:] == ["... and 2 other kinds of warning, in the data_issues view."]


def test_the_summary_has_quality_beside_the_saving_and_only_counts_assumptions(tmp_path, capsys):
    print_summary(publish_choices(tmp_path), Outcome(1, (hotel("A", ASSUMED), hotel("B", ASSUMED))))
    printed = capsys.readouterr()
    shares = {line.split()[0]: line.split()[2] for line in printed.out.splitlines() if len(line.split()) == 6}
    assert (shares["Old"], shares["New"]) == ("5", "20")  # 2 and 8 lone days off in 40 rests
    assert "lists 2 assumptions." in printed.out and printed.err == ""
