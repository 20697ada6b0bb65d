"""Small random problems, in which any rule meets ledgers, leave, dated terms and weeks that wrap round."""

from dataclasses import replace

from hypothesis import strategies as st

from schemas.settings.rules import ALWAYS_HARD, FAIRNESS, RULE_NAMES
from solvers.model import (
    HERE,
    Burden,
    Comfort,
    ContractShare,
    Expected,
    Habits,
    Need,
    Pay,
    Premium,
    Request,
    ShiftNeed,
    Work,
)
from solvers.model.pay import LateChange, Supplement, Tier
from tests.solvers.rules.builders import DAY, SHIFTS, only, person, problem, shifts_of

LABELS = st.sampled_from(
    ["early", "late", "night", "nights", "mornings", "afternoon", "early+2h", "none-such"]
)
EVERY_WAY = [
    (name, weighted)
    for name in RULE_NAMES
    for weighted in (False, True)
    if name not in (ALWAYS_HARD if weighted else FAIRNESS)
]


def value_of(name):
    if name == "min_rest_hours":
        return st.sampled_from([0, 8.5, 11, 16, 36])
    if name in ("earliest_start", "latest_end"):
        return st.sampled_from(["15:00", "07:00", "01:00", "24:00"])
    if name in ("max_hours_per_day", "max_spread_hours"):
        return st.sampled_from([8, 4, 12.5])
    if name == "min_weekly_rest_hours":
        joined = {"hours": 35, "weeks": 2, "joined_hours": 59}
        return st.sampled_from(
            [35, {"days": 2}, {"hours": 36, "weeks": 2, "plus_hours": 12}, 24, 48, 60, joined]
        )
    if name == "barred_dates":
        return st.sampled_from([["01-05", "01-11 from 14:00"], ["01-10", "01-08 from 06:00", "easter"]])
    if name == "required_breaks":
        return st.sampled_from(
            [[{"from_hours": 8, "minutes": 30}], [{"after_hours": 3, "minutes": 30, "unbroken_hours": 3.5}]]
        )
    if name in ("max_mean_hours_per_week", "max_night_worker_hours"):
        nights = [
            {"between": ["22:00", "06:00"], "bars_overtime": True, "night_hours_per_year": 100},
            {"between": ["18:00", "08:00"], "night_minutes": 121, "bars_overtime": True},
            {},
        ]
        return st.builds(
            lambda hours, weeks, night: {"hours": hours, "weeks": weeks, **night},
            st.sampled_from([20, 8, 40]),
            st.sampled_from([2, 1, 17]),
            st.sampled_from(nights if "night" in name else [{}]),
        )
    if name.startswith("min_free_sundays"):
        return st.sampled_from([52, 51, 30] if name.endswith("year") else [4, 3])
    if name == "max_overtime_hours_per_year":
        return st.sampled_from([4, 0, 20, 300])
    if name == "forbidden_successions":
        return st.lists(st.tuples(LABELS, LABELS), min_size=1, max_size=3)
    if name in ("barred_shifts", "only_shifts", "on_call_breaks"):
        return st.lists(LABELS, min_size=1, max_size=2)
    if name.startswith("max_shifts"):
        return st.dictionaries(LABELS, st.integers(0, 2), min_size=1, max_size=2)
    if name in FAIRNESS or not (name.startswith(("min_", "max_")) or name.endswith(("_week", "_plan"))):
        return st.just(True)
    if "hours" in name or "exertion" in name:
        return st.sampled_from([16, 8, 12.5, 24, 40])
    return st.sampled_from([2, 1, 3, 0, 5])


@st.composite
def rule_sets(draw, name=None, weighted=False, others=1):
    ways = draw(st.lists(st.sampled_from(EVERY_WAY), max_size=others)) + [(name, weighted)] * bool(name)
    weights = {rule: draw(st.sampled_from([1, 2.5])) if soft else "hard" for rule, soft in ways}
    return only(**{rule: draw(value_of(rule)) for rule, _ in ways}, weights=weights)


@st.composite
def requests(draw, days):
    day = draw(st.integers(-2, days))
    kinds = ["leave", "day_off", "shift", "avoid_shift", "unavailable", "pin", "sick", "unpaid_leave"]
    whole = Request(
        day,
        draw(st.sampled_from(kinds)),
        weight=draw(st.sampled_from([1.0, 3.0])),
        goal=draw(st.sampled_from(["wishes", "leave_wishes"])),
    )
    opens, closes = draw(st.sampled_from([(0, 10), (12, 15), (22, 32)]))
    parts = [{}, {"shift": draw(LABELS)}]
    if whole.kind not in ("shift", "pin"):
        parts.append({"span": (day * DAY + opens * 60, day * DAY + closes * 60)})
    if whole.is_absence:
        pay = {
            "minutes": draw(st.sampled_from([None, 0, 240])),
            "paid_share": draw(st.sampled_from([1, 0, 0.5])),
        }
        whole, parts = replace(whole, **pay), [*parts, {"most_minutes": 240}]
    return replace(whole, **draw(st.sampled_from(parts)))


PAY = st.none() | st.builds(
    Pay,
    hourly_rate=st.sampled_from([20.0, 13.37]),
    contract_minutes=st.sampled_from([0, 960, 2400]),
    overtime_after_minutes=st.sampled_from([None, 960, 2400]),
    leave_day_minutes=st.sampled_from([480, 0]),
    is_salaried=st.sampled_from([False, False, True]),
    working_days=st.sampled_from([frozenset(range(7)), frozenset({0, 1, 4})]),
    weekly_tiers=st.sampled_from([(), (Tier(900, 0.1), Tier(1500, 0.5))]),
    daily_overtime=st.sampled_from([(), (Tier(420, 0.25), Tier(540, 1.0))]),
    leave_counts_for_overtime=st.booleans(),
    highest_premium_only=st.booleans(),
    split_shift=st.sampled_from([None, Supplement(60, 13.0, top_up=True)]),
    long_spread=st.sampled_from([None, Supplement(60, after_minutes=540)]),
    least_shift=st.sampled_from([None, Supplement(300, 11.0)]),
    late_change=st.sampled_from([None, LateChange(60, 0.5)]),
    premiums=st.sampled_from(
        [
            (),
            (Premium(0.25, 22 * 60, 30 * 60), Premium(0.5, weekdays=frozenset({5, 6}))),
            (Premium(0.2), Premium(0, 610, 1510, frozenset(), frozenset({(1, 5)}), per_hour=3.5)),
        ]
    ),
)


def changes_of_terms(days, rules, pay):
    """None, or from some day on: another contract, role or set of rules, or the end of the employment.

    The rate stays: where it changes within a week, the forms only bound the cost.
    """
    changes = [
        {"employed": False},
        {"rules": rules[1:]},
        {"roles": ("porter",)},
        {"pay": Pay(pay.hourly_rate, 1200, 1500) if pay else None},
    ]
    one = st.builds(
        lambda day, change: ({"since": day, **change},), st.integers(-1, days), st.sampled_from(changes)
    )
    return st.just(()) | one


def expected_days(days):
    shifts = st.sampled_from([None, (HERE, "early"), (HERE, "late")])
    one = st.builds(Expected, st.integers(0, days - 1), shifts, st.just(4.0), st.booleans())
    pattern = st.lists(shifts, min_size=days, max_size=days)
    line = pattern.map(
        lambda keys: tuple(Expected(day, key, 4.0, is_counted=day != 1) for day, key in enumerate(keys))
    )
    return st.just(()) | st.tuples(one) | line


@st.composite
def problems(draw, rules, *, days=(7, 3, 10, 14, 16), people=3, names=4, demand=False):
    days, rules = draw(st.sampled_from(days)), draw(rules)
    menu = draw(st.sampled_from(["ELNS", "NEOL", "MLES", "ENSO", "PVEL"]))[:names]
    team = []
    for name in "ABCDEF"[: draw(st.integers(1, people))]:
        is_post, pay = draw(st.sampled_from([False, False, True])), draw(PAY)
        team.append(
            person(
                name,
                rules,
                history="" if is_post else draw(st.text([*SHIFTS, ".", "."], max_size=9)),
                roles=draw(st.sampled_from([("desk",), ("desk",), ("porter", "desk")])),
                requests=() if is_post else tuple(draw(st.lists(requests(days), max_size=2))),
                pay=pay,
                contract=draw(st.sampled_from(["full_time", "casual"])),
                optional=is_post,
                announced=() if is_post else draw(st.sampled_from([(), ((0, shifts_of("O")[0]), (1, None))])),
                comfort=draw(st.sampled_from([None, Comfort(1, 2, 3, 5, 7, 11, 13, 17, 19)])),
                habits=draw(
                    st.sampled_from([Habits(), Habits(frozenset({420}), frozenset({0, 1, 5}), 1, 2)])
                ),
                call_in_price=0 if is_post else draw(st.sampled_from([0, 0, 50])),
                then=() if is_post else draw(changes_of_terms(days, rules, pay)),
                expected=() if is_post else draw(expected_days(days)),
                burden=Burden((1, 3), 5.0),
            )
        )
    built = problem(
        team,
        days,
        menu,
        first_weekday=draw(st.integers(0, 6)),
        unplanned=frozenset(range(days - draw(st.sampled_from([0, 0, 1])), days)),
        week_starts_on=draw(st.sampled_from([0, 6])),
        cyclic=draw(st.sampled_from([False, False, True])),
        contract_shares=draw(st.sampled_from([(), (), (ContractShare("desk", frozenset({"casual"}), 0.5),)])),
    )
    missing = draw(st.sets(st.integers(1, len(built.shifts)), max_size=2))
    built = replace(built, shifts=tuple(s for n, s in enumerate(built.shifts) if n not in missing))
    if not demand:
        return built
    spans = st.tuples(
        st.integers(0, days - 1), st.sampled_from([(7, 15), (6, 23), (22, 24), (0, 7), (9, 13)])
    )
    timed = [
        (day * DAY + a * 60, day * DAY + b * 60)
        for day, (a, b) in draw(st.lists(spans, min_size=3, max_size=2 * days))
    ]
    return replace(
        built,
        needs=tuple(Need("desk", start, end, draw(st.sampled_from([1, 2, 0.5]))) for start, end in timed[1:]),
        work=(Work("desk", *timed[0], draw(st.sampled_from([90, 600]))),),
        shift_needs=draw(st.sampled_from([(), (ShiftNeed("porter", 0, built.shifts[0].name, 1, 8),)])),
    )
