"""Everyone here earns 20 an hour on a 40 h contract, with overtime at half as much again."""

from dataclasses import replace
from decimal import Decimal

import pytest

from solvers.checker import check
from solvers.problem import Pay, Request
from tests.solvers.rules.builders import person, problem, report_on, roster
from tests.solvers.rules.reference import FormJudge

TERMS = Pay(20, contract_minutes=2400, overtime_after_minutes=2400, leave_day_minutes=480)
FRIDAY = 4


def slip(line, history="", leave=(), terms=TERMS, **fields):
    who = person(history=history, pay=terms, requests=tuple(Request(day, "leave") for day in leave))
    built, worked = problem([who], len(line), **fields), roster([who], [line])
    found = check(built, worked).pay["A"]
    assert FormJudge(built).judge(worked)[1]["cost"] == pytest.approx(float(found.cost))
    return found


def test_contract_hours_are_paid_whether_needed_or_not():
    found = slip("EE.....")
    assert (found.rostered_hours, found.unrostered_hours, found.cost) == (16, 24, 800)


def test_hours_beyond_the_week_earn_the_premium():
    found = slip("EEEEEE.")
    assert (found.overtime_hours, found.overtime_cost, found.cost) == (8, 80, 48 * 20 + 80)


def test_joined_overtime_earns_its_premium_once():
    assert slip("OEEEE..").cost == 42 * 20 + 2 * 10
    assert slip("OEEEEE.").cost == 50 * 20 + 10 * 10


def test_leave_is_paid_and_fills_the_contract():
    found = slip("..EEE..", leave=(0, 1))
    assert (found.leave_hours, found.unrostered_hours, found.overtime_hours, found.cost) == (16, 0, 0, 800)
    assert slip("..EEEE.", leave=(0, 1)).overtime_hours == 8


def test_leave_never_pays_more_than_the_contract():
    assert slip("." * 14, leave=range(14), first_weekday=FRIDAY).cost == 1600


def test_cut_weeks_add_up_to_whole_contracts_exactly():
    assert slip("." * 14, first_weekday=FRIDAY).cost == Decimal(1600)


def test_a_cut_week_has_overtime_only_beyond_the_whole_week():
    assert slip("EEE").overtime_hours == 0
    found = slip("EE.", history="EEEE", first_weekday=FRIDAY)
    assert found.overtime_hours == 8
    assert found.cost == pytest.approx(Decimal(800) * 3 / 7 + 80)  # 16 h is within the share of 17.1 h


def test_overtime_that_history_earned_is_not_paid_again():
    assert slip("E", history="EEEEEE", first_weekday=6).overtime_hours == 8


def test_money_is_exact():
    found = slip("NNN....", terms=replace(TERMS, hourly_rate=10.1 * 1.1, contract_minutes=0))
    assert found.premium_cost == Decimal("11.11") * Decimal("4.2")  # three nights of 84 minutes
    assert found.cost == Decimal("11.11") * Decimal("28.2")


def test_no_terms_give_hours_but_no_money():
    found = report_on(person(), "EE").pay["A"]
    assert (found.paid_hours, found.cost) == (16, None)


def test_a_post_that_is_left_out_costs_nothing():
    report = report_on(person(pay=TERMS, optional=True), ".......")
    assert (report.pay, report.score({"cost": 1, "headcount": 1})) == ({}, 0)
