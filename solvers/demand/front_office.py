"""The front desk: a queue of arriving and departing guests, other duties, and a floor."""

import math
from collections.abc import Sequence
from itertools import pairwise

from schemas.settings.departments import MAIN_ROLES
from schemas.settings.standards import FrontOfficeStandards
from solvers.demand.builder import NOTHING, Cause, DemandBuilder
from solvers.demand.business import Business, amount
from solvers.demand.queueing import servers_needed

_DUTY_HOURS = range(7, 23)


def add_front_office(
    demand: DemandBuilder, days: Sequence[Business], standards: FrontOfficeStandards
) -> None:
    for day, business in enumerate(days):
        edges = [demand.horizon.minute(day, hour * 60) for hour in range(25)]
        for hour, (start, end) in enumerate(pairwise(edges)):
            required, causes = _desk_hour(business, hour, standards)
            check_ins, check_outs, *_ = causes
            demand.add_need(MAIN_ROLES["front_office"], start, end, required, causes)
            demand.add_load(MAIN_ROLES["front_office"], start, end, check_ins.people + check_outs.people)


def _desk_hour(business: Business, hour: int, standards: FrontOfficeStandards) -> tuple[int, list[Cause]]:
    """Whole people needed in an hour, and why. Other duties are done between guests."""
    ins, outs = standards.check_in_profile, standards.check_out_profile
    check_ins = business.arrivals * ins[hour] / sum(ins)
    check_outs = business.departures * outs[hour] / sum(outs)
    checking_in = check_ins * standards.check_in_minutes / 60
    checking_out = check_outs * standards.check_out_minutes / 60
    duties = business.rooms * standards.other_duties_minutes / 60 / len(_DUTY_HOURS) * (hour in _DUTY_HOURS)

    load = checking_in + checking_out
    service_minutes = 60 * load / (check_ins + check_outs) if load else 0.0
    for_queue = servers_needed(load, service_minutes, standards.wait_minutes, standards.served_in_time)
    for_work = math.ceil(load + duties - NOTHING)
    required = max(for_queue, for_work, standards.min_on_duty)

    if required == standards.min_on_duty:
        driver, why = "desk floor", f"The desk always has at least {required}."
    elif required > for_work:
        target = f"{100 * standards.served_in_time:g}% of guests within {standards.wait_minutes:g} min"
        driver, why = "waiting time", f"It takes {required} to serve {target} (Erlang C)."
    else:
        driver, why = "whole people", f"Work for {load + duties:.2f} people takes {required}."
    duties_why = f"{amount(business.rooms)} rooms × {standards.other_duties_minutes:g} min, over 07:00–23:00."
    return required, [
        Cause("check-ins", checking_in, f"{amount(check_ins)} an hour × {standards.check_in_minutes:g} min."),
        Cause(
            "check-outs", checking_out, f"{amount(check_outs)} an hour × {standards.check_out_minutes:g} min."
        ),
        Cause("other duties", duties, duties_why),
        Cause(driver, required - load - duties, why),
    ]
