"""Small random problems, in which any rule meets history, leave, cut weeks and weeks that wrap round."""

from dataclasses import replace

from hypothesis import strategies as st

from schemas.settings.rules import ALWAYS_HARD, FAIRNESS, RULE_NAMES
from solvers.problem import ContractShare, Need, Pay, Request, ShiftNeed, Work
from tests.solvers.rules.builders import DAY, SHIFTS, only, person, problem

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
    if name == "forbidden_successions":
        return st.lists(st.tuples(LABELS, LABELS), min_size=1, max_size=3)
    if name in ("barred_shifts", "only_shifts"):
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


def requests(days):
    return st.builds(
        Request,
        day=st.integers(-2, days),
        kind=st.sampled_from(["leave", "day_off", "shift", "avoid_shift", "unavailable", "pin"]),
        shift=st.none() | LABELS,
        weight=st.sampled_from([1.0, 3.0]),
        goal=st.sampled_from(["wishes", "changes"]),
    )


PAY = st.none() | st.builds(
    Pay,
    hourly_rate=st.sampled_from([20.0, 13.37]),
    contract_minutes=st.sampled_from([0, 960, 2400]),
    overtime_after_minutes=st.sampled_from([None, 960, 2400]),
    leave_day_minutes=st.sampled_from([480, 0]),
)


@st.composite
def problems(draw, rules, *, days=(7, 3, 10, 14, 16), people=3, names=4, demand=False):
    days, rules = draw(st.sampled_from(days)), draw(rules)
    menu = draw(st.sampled_from(["ELNS", "NEOL", "MLES", "ENSO"]))[:names]
    team = []
    for name in "ABCDEF"[: draw(st.integers(1, people))]:
        is_post = draw(st.sampled_from([False, False, True]))
        team.append(
            person(
                name,
                rules,
                history="" if is_post else draw(st.text([*SHIFTS, ".", "."], max_size=9)),
                roles=draw(st.sampled_from([("desk",), ("desk",), ("porter", "desk")])),
                requests=() if is_post else tuple(draw(st.lists(requests(days), max_size=2))),
                pay=draw(PAY),
                contract=draw(st.sampled_from(["full_time", "casual"])),
                optional=is_post,
                is_post=is_post,
            )
        )
    built = problem(
        team,
        days,
        menu,
        first_weekday=draw(st.integers(0, 6)),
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
