"""The front desk: a queue of arriving and departing guests, other duties, and a floor."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from schemas.settings.departments import MAIN_ROLES
from schemas.settings.standards import FrontOfficeStandards
from solvers.demand.builder import NOTHING, Cause, DemandBuilder
from solvers.demand.business import Business, amount
from solvers.demand.queueing import servers_needed

_DUTY_HOURS = range(7, 23)


class _Hour(NamedTuple):
    """An hour at the desk: its guests, the people whom each kind of work keeps busy, and those needed."""

    check_ins: float
    check_outs: float
    checking_in: float
    checking_out: float
    duties: float
    for_work: int
    required: int


def add_front_office(
    demand: DemandBuilder, days: Sequence[Business], standards: FrontOfficeStandards
) -> None:
    role = MAIN_ROLES["front_office"]
    for day, business in enumerate(days):
        edges = [demand.horizon.minute(day, hour * 60) for hour in range(25)]
        for hour, (start, end) in zip(_desk_hours(business, standards), pairwise(edges), strict=True):
            causes = _causes(hour, business, standards) if demand.explains else ()
            demand.add_need(role, start, end, hour.required, causes)
            demand.add_load(role, start, end, hour.checking_in + hour.checking_out)


def _desk_hours(business: Business, standards: FrontOfficeStandards) -> Iterator[_Hour]:
    """Whole people needed in each hour of a day. Other duties are done between guests."""
    ins, outs = standards.check_in_profile, standards.check_out_profile
    all_ins, all_outs = sum(ins), sum(outs)
    for hour in range(24):
        check_ins = business.arrivals * ins[hour] / all_ins
        check_outs = business.departures * outs[hour] / all_outs
        checking_in = check_ins * standards.check_in_minutes / 60
        checking_out = check_outs * standards.check_out_minutes / 60
        duties = (
            business.rooms * standards.other_duties_minutes / 60 / len(_DUTY_HOURS) * (hour in _DUTY_HOURS)
        )

        load = checking_in + checking_out
        service_minutes = 60 * load / (check_ins + check_outs) if load else 0.0
        for_queue = servers_needed(load, service_minutes, standards.wait_minutes, standards.served_in_time)
        for_work = math.ceil(load + duties - NOTHING)
        required = max(for_queue, for_work, standards.min_on_duty)
        yield _Hour(check_ins, check_outs, checking_in, checking_out, duties, for_work, required)


def _causes(hour: _Hour, business: Business, standards: FrontOfficeStandards) -> list[Cause]:
    required, load = hour.required, hour.checking_in + hour.checking_out
    if required == standards.min_on_duty:
        driver, why = "desk floor", f"The desk always has at least {required}."
    elif required > hour.for_work:
        target = f"{100 * standards.served_in_time:g}% of guests within {standards.wait_minutes:g} min"
        driver, why = "waiting time", f"It takes {required} to serve {target} (Erlang C)."
    else:
        driver, why = "whole people", f"Work for {load + hour.duties:.2f} people takes {required}."
    ins_why = f"{amount(hour.check_ins)} an hour × {standards.check_in_minutes:g} min."
    outs_why = f"{amount(hour.check_outs)} an hour × {standards.check_out_minutes:g} min."
    duties_why = f"{amount(business.rooms)} rooms × {standards.other_duties_minutes:g} min, over 07:00–23:00."
    return [
        Cause("check-ins", hour.checking_in, ins_why),
        Cause("check-outs", hour.checking_out, outs_why),
        Cause("other duties", hour.duties, duties_why),
        Cause(driver, required - load - hour.duties, why),
    ]
