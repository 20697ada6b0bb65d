from datetime import date
from decimal import Decimal

import pytest

from dashboards.wording import hours, listing, money, period, rule_name, total, with_names


@pytest.mark.parametrize(
    ("value", "currency", "written"),
    [
        (Decimal("1234567.50"), "EUR", "€1,234,568"),
        (Decimal("-1200.49"), "GBP", "−£1,200"),
        (Decimal("-0.40"), "USD", "$0"),
        (2500, "CHF", "CHF\xa02,500"),
        (None, "EUR", "–"),
    ],
)
def test_money_has_its_sign_and_currency(value, currency, written):
    assert money(value, currency) == written


def test_a_minute_short_does_not_read_as_none():
    assert [hours(each) for each in (1 / 60, 1e-9, 7.5, 1234.5)] == [
        "<0.1\xa0h",
        "0\xa0h",
        "7.5\xa0h",
        "1,235\xa0h",
    ]


def test_a_total_with_an_unknown_part_is_unknown():
    assert total([0.1, 0.2]) == Decimal("0.3")
    assert total([1, None]) is None


def test_a_period_repeats_only_what_differs():
    assert period(date(2026, 5, 4), date(2026, 5, 17)) == "4 to 17 May 2026"
    assert period(date(2026, 5, 25), date(2026, 6, 7)) == "25 May to 7 Jun 2026"
    assert period(date(2026, 12, 28), date(2027, 1, 10)) == "28 Dec 2026 to 10 Jan 2027"


def test_a_long_list_is_cut_with_a_count():
    assert [listing(list(each), 3) for each in ("a", "abc", "abcde")] == [
        "a",
        "a, b and c",
        "a, b, c and 2 more",
    ]


def test_no_code_of_a_person_or_a_rule_reaches_a_manager():
    names = {"N015": "Ana", "7": "Bea", "A": "Cy"}
    assert with_names("A shift of N015, 7 hours.", names) == "A shift of Ana, 7 hours."
    assert with_names("Covers for 7 (on leave)", names) == "Covers for Bea (on leave)"
    assert [rule_name("fair_hours"), rule_name("max_days_in_a_row")] == [
        "A fair share of hours",
        "Most days in a row",
    ]
