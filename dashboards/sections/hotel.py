"""One hotel's saving, taken apart so that it can be questioned."""

from collections.abc import Callable
from functools import partial

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import Blocks, Line, tag
from dashboards.charts.savings import waterfall
from dashboards.published import Published, PublishedHotel, Row
from dashboards.sections import law, pace, roster_quality, savings, studies, workforce
from dashboards.wording import PLANS, Number, count, hours, listing, money, number, percent, period, words

_PARTS = {
    "overtime": "Overtime",
    "better_timing": "Shift times, at equal cover",
    "team_size": "Team size",
    "contract_mix": "Contract mix",
    "cover_added": "Cover added",
    "keeping_the_law": "Keeping the law",
    "pooling": "Pooling",
}
_PREFIXES = ("old", "optimized", "new")


def title(hotel: PublishedHotel, text: str = "") -> Markup:
    facts = [hotel.name if text else count(hotel.rooms, "room"), period(hotel.first_date, hotel.last_date)]
    return blocks.title(text or hotel.name, facts, synthetic=hotel.synthetic)


def review(published: Published, hotel: PublishedHotel) -> Blocks:
    plans = workforce.plans(published, hotel.id)
    for plan in plans:
        yield from workforce.of_hotel(published, plan)
        yield from studies.months(published, hotel)
    figures = published.rows("SELECT * FROM kpi_hotel WHERE hotel_id = ?", hotel.id)
    if not figures:
        yield blocks.notice("This hotel has no staff and no work in the planned days.")
    for kpi in figures:
        when = f"over the {count(hotel.days, 'planned day')}"
        yield from savings.planned_days(kpi, when) if plans else savings.headline(kpi, when)
        if published.rights.may_throughout("see_pay", hotel.id):
            yield from _why_no_saving(hotel, kpi)
        yield from savings.unfinished_searches(published, hotel.id)
        yield from _steps(published, hotel, kpi)
        yield from law.breaches(published, hotel)
        yield from savings.three_plans(kpi, bool(plans))
        yield from _departments(published, hotel, kpi)
        yield from roster_quality.of_hotel(published, hotel)
        yield from _productivity(published, hotel, kpi)
        yield from pace.of_hotel(published, hotel)
    if not plans:
        yield from studies.months(published, hotel)
    yield from studies.scenarios(published, hotel)


def _why_no_saving(hotel: PublishedHotel, kpi: Row) -> Blocks:
    if kpi["old_headcount"] is None:
        yield blocks.notice(
            "This hotel has no staff file, so there is nothing to compare with.",
            Markup("To see today's cost and the saving, add {} and run again.").format(
                blocks.command(f"data/{hotel.id}/staff.csv")
            ),
        )
    elif kpi["saving_after_allowance"] is None:
        yield blocks.notice(
            "Some people or posts have no hourly rate, so the cost is unknown.",
            Markup("Fill in {} in the staff file, or {} in the settings.").format(
                blocks.command("hourly_rate"), blocks.command("pay.hourly_rates")
            ),
        )


def _steps(published: Published, hotel: PublishedHotel, kpi: Row) -> Blocks:
    if kpi["saving_after_allowance"] is None:
        return
    query = (
        "SELECT part, sum(amount) AS amount FROM saving_parts WHERE hotel_id = ? GROUP BY ALL ORDER BY part"
    )
    amounts = {row["part"]: row["amount"] for row in published.rows(query, hotel.id)}
    steps = [
        (_PARTS.get(part, words(part)), amounts[part]) for part in {**_PARTS, **amounts} if amounts.get(part)
    ]
    if kpi["allowance_cost"]:
        steps.append(("Allowance for leave and sickness", -kpi["allowance_cost"]))
    yield blocks.heading(
        "From today's cost to the right-sized",
        "Blue steps lower the cost, and orange steps raise it. They sort the whole change by cause, so what "
        "a new roster alone saves is spread over several.",
    )
    yield waterfall(kpi["old_cost"], steps, hotel.currency)


def _departments(published: Published, hotel: PublishedHotel, kpi: Row) -> Blocks:
    cost = partial(money, currency=hotel.currency)

    def line(name: str, row: Row, style: str) -> Line:
        cells = [
            blocks.saving(row["saving_after_allowance"], hotel.currency),
            blocks.change(number(row["old_headcount"]), number(row["new_headcount_with_allowance"])),
            *(cost(row[column]) for column in ("old_cost", "optimized_cost", "new_cost_with_allowance")),
            *(hours(row[f"{prefix}_short_hours"]) for prefix in _PREFIXES),
        ]
        return Line([name, *cells], style)

    roles = published.rows("SELECT * FROM kpi_role WHERE hotel_id = ? ORDER BY role", hotel.id)
    lines = []
    for row in published.rows(
        "SELECT * FROM kpi_department WHERE hotel_id = ? ORDER BY department", hotel.id
    ):
        own = [role for role in roles if role["department"] == row["department"]]
        name = words(row["department"])
        if len(own) == 1:
            lines.append(line(tag("span", name, tag("small", words(own[0]["role"]))), row, "group"))
        else:
            lines += [line(name, row, "group"), *(line(words(role["role"]), role, "minor") for role in own)]
    yield blocks.heading(
        "By department and role", "Right-sized figures include the allowance for leave and sickness."
    )
    headers = [
        "",
        "Saving on\nthese days",
        "People on\nthese days",
        "Cost\ntoday",
        "Cost,\nnew roster",
        "Cost,\nright-sized",
    ]
    headers += ["Shortage\ntoday", "Shortage,\nnew roster", "Shortage,\nright-sized"]
    yield blocks.table(headers, [*lines, line("Hotel", kpi, "total")])
    query = "SELECT DISTINCT role FROM team WHERE hotel_id = ? AND is_carried ORDER BY role"
    if carried := published.column(query, hotel.id):
        names = listing([words(role) for role in carried], 20)
        yield blocks.aside(
            f"The same in every plan, because no standard says how much work they have: {names}."
        )


def _productivity(published: Published, hotel: PublishedHotel, kpi: Row) -> Blocks:
    def line(
        name: str, row: Row, measure: str, written: Callable[[Number], str], style: str = ""
    ) -> list[Line]:
        values = [row[f"{prefix}_{measure}"] for prefix in _PREFIXES]
        return (
            [Line([name, *map(written, values)], style)] if any(each is not None for each in values) else []
        )

    two_places = partial(number, places=2)
    lines = line("Paid hours per occupied room", kpi, "hours_per_occupied_room", two_places, "group")
    for row in published.rows(
        "SELECT * FROM kpi_department WHERE hotel_id = ? ORDER BY department", hotel.id
    ):
        lines += line(words(row["department"]), row, "hours_per_occupied_room", two_places, "minor")
    lines += line(
        "Cost per occupied room",
        kpi,
        "cost_per_occupied_room",
        partial(money, currency=hotel.currency, places=2),
    )
    lines += line("Minutes per room cleaned", kpi, "minutes_per_room_cleaned", number)
    lines += line("Overtime, as a share of hours", kpi, "overtime_share", percent)
    lines += line("Idle hours, on duty or unrostered", kpi, "idle_hours", hours)
    yield blocks.heading("Productivity", "The right-sized team's rostered posts, without the allowance.")
    yield blocks.table(["", *PLANS.values()], lines)
