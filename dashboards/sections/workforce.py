"""The year's workforce plan, told alike for the group and for one hotel."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import Blocks, Line, change, tag
from dashboards.published import Published, Row
from dashboards.sections import what_if
from dashboards.wording import brief, count, hours, listing, long_day, money, number, percent, ratio, words

CUT_SHORT = "†"
DECISION = Markup("<!-- where a page offers approval -->")
_FOR_HOTEL = "hotel_id = coalesce(?, hotel_id)"
_MOST_DEPARTMENTS = 15
LARGE_GROUP = 20  # with more hotels, each one's detail is left to its own page
_LONGEST_OPEN_NOTE = 400  # characters
_HEADERS = (
    "Saving a year,\nlow to high",
    "Permanent\nstaff",
    "Proven\npart",
    "Full-time\nequivalents",
    "Cost\ntoday",
    "Added for\ncover",
    "New\ncost",
)


def plans(published: Published, hotel_id: str | None = None) -> list[Row]:
    """The `kpi_year` rows of the hotels that have a plan, the largest saving first."""
    query = f"""
        SELECT kpi_year.* FROM kpi_year JOIN hotels USING (hotel_id) SEMI JOIN year_plans USING (hotel_id)
        WHERE {_FOR_HOTEL} ORDER BY saving_at_equal_cover * exchange_rate DESC NULLS LAST, hotel_id
    """
    return published.rows(query, hotel_id)


def of_group(published: Published, hotels: Sequence[Row], name_of: Callable[[str], str]) -> Blocks:
    """`hotels` are the `plans`, and `name_of` gives a hotel's cell in a table."""
    (group,) = published.rows("SELECT * FROM kpi_year_portfolio")
    where = f", in {group['hotels']:,} of the {len(published.listed):,} hotels" * bool(
        group["hotels_left_out"]
    )
    yield from _headline(group, where)
    yield DECISION
    is_large = len(hotels) > LARGE_GROUP
    departments, lines = {} if is_large else _departments(published, None), []
    for hotel in hotels:
        lines.append(Line([name_of(hotel["hotel_id"]), *_cells(hotel)], "" if is_large else "group"))
        lines += departments.get(hotel["hotel_id"], ())
    total = [Line(["The group", *_cells(group)], "total")] * (len(published.listed) > 1)
    is_converted = any(hotel["currency"] != group["currency"] for hotel in hotels)
    yield _table_heading(
        f" The group is in {group['currency']}; each hotel, in its own currency." * is_converted
        + " Open a hotel for its departments." * is_large
    )
    yield blocks.table(["", *_HEADERS], total + lines)
    yield from _decisions(published, group, None)


def of_hotel(published: Published, plan: Row) -> Blocks:
    yield from _headline(plan, "")
    lines = _departments(published, plan["hotel_id"])[plan["hotel_id"]]
    yield _table_heading("")
    yield blocks.table(["", *_HEADERS], [Line(["The hotel", *_cells(plan)], "total"), *lines])
    yield from _decisions(published, plan, plan["hotel_id"])


def marked(figure: str, row: Row) -> Markup:
    """A figure, with the mark of a solve that was cut short if it rests on one."""
    return tag("span", figure, tag("sup", CUT_SHORT) if row["is_cut_short"] else "")


def _range(kpi: Row) -> str:
    low, high = (money(kpi[f"saving_{side}"], kpi["currency"]) for side in ("low", "high"))
    return "" if low == high else f"{low} to\N{NO-BREAK SPACE}{high}"


def _headline(kpi: Row, where: str) -> Blocks:
    currency, saving = kpi["currency"], kpi["saving_at_equal_cover"]
    seasonal = count(kpi["seasonal_posts"], "seasonal post") if kpi["seasonal_posts"] else ""
    staff = blocks.card(
        "Permanent staff",
        marked(change(number(kpi["old_headcount"]), number(kpi["new_headcount"])), kpi),
        f"and {seasonal}" if seasonal else "with no seasonal posts",
    )
    if saving is None:
        team = tag("strong", marked(count(kpi["new_headcount"], "person", "people"), kpi))
        yield blocks.answer("The year's work needs a permanent team of ", team, f"{where}.")
        cost = marked(money(kpi["new_cost"], currency), kpi)
        yield blocks.cards(
            staff, blocks.card("Cost a year", cost, "a saving needs staff files, and rates that you may see")
        )
    elif not saving:
        none = marked("No team was found that costs less than today's", kpi)
        yield blocks.answer(none, f" at the same cover{where}.")
        cost = marked(money(kpi["old_cost"], currency), kpi)
        yield blocks.cards(staff, blocks.card("Cost a year", cost, "with today's team, rostered well"))
    else:
        amount, proven = marked(money(saving, currency), kpi), kpi["proven_saving"]
        saved = tag("strong", "save ", amount, " a year", style="good")
        yield blocks.answer("A new team would ", saved, f" at today's cover{where}.")
        share = f"{percent(ratio(saving, kpi['old_cost']))} of today's cost"
        yield blocks.cards(
            blocks.card("Saving a year", amount, "; ".join(filter(None, [_range(kpi), share])), "good"),
            blocks.card(
                "Proven part",
                marked(money(proven, currency), kpi),
                "borne out by the hours worked" if proven else "no hours worked bear it out yet",
            ),
            blocks.card(
                "In the first twelve months",
                marked(money(kpi["first_year_saving"], currency), kpi),
                "as people leave: nobody is dismissed",
            ),
            staff,
        )
    state = "Approved" if kpi["is_approved"] else "A proposal"
    yield blocks.aside(f"{state}, planned as of {long_day(kpi['as_of'])}.")
    if kpi["is_cut_short"]:
        yield blocks.notice(
            f"{CUT_SHORT} The search for this team ran out of time.",
            "A better one may exist. innshift size with a longer --time-limit would tell.",
            tone="warning",
        )
    if len(kpi["note"] or "") > _LONGEST_OPEN_NOTE:
        yield blocks.folded("About the year's figures: whom they leave out, and what is assumed", kpi["note"])
    elif kpi["note"]:
        yield blocks.notice("About the year's figures", kpi["note"], tone="warning")


def _table_heading(more: str) -> Markup:
    return blocks.heading(
        "Old against new, for a year",
        "Both teams face the same work, leave and sickness, and both are rostered well. "
        f"Cost today, less the saving, plus cover, is the new cost.{more}",
    )


def _cells(kpi: Row) -> list[str]:
    """The cells under `_HEADERS`."""
    currency = kpi["currency"]
    saving = marked(blocks.saving(kpi["saving_at_equal_cover"], currency), kpi)
    staff = marked(change(number(kpi["old_headcount"]), number(kpi["new_headcount"])), kpi)
    seasonal = tag("small", f"+{kpi['seasonal_posts']:,} seasonal") if kpi["seasonal_posts"] else Markup()
    return [
        saving + tag("small", _range(kpi), style="range"),
        staff + seasonal,
        marked(money(kpi["proven_saving"], currency), kpi),
        marked(change(brief(kpi["old_fte"]), brief(kpi["new_fte"])), kpi),
        money(kpi["old_cost"], currency),
        *(marked(money(kpi[name], currency), kpi) for name in ("cover_cost", "new_cost")),
    ]


def _departments(published: Published, hotel_id: str | None) -> dict[str, list[Line]]:
    lines = defaultdict(list)
    for row in published.rows(f"FROM kpi_year_department WHERE {_FOR_HOTEL} ORDER BY department", hotel_id):
        lines[row["hotel_id"]].append(Line([words(row["department"]), *_cells(row)], "minor"))
    return lines


def _decisions(published: Published, kpi: Row, hotel_id: str | None) -> Blocks:
    query = f"""
        SELECT actions.*, is_cut_short, kpi_year.currency, exchange_rate
        FROM workforce_actions AS actions JOIN kpi_year USING (hotel_id) JOIN hotels USING (hotel_id)
        WHERE {_FOR_HOTEL} AND kind <> 'keep' ORDER BY hotel_id, department, step
    """
    actions = published.rows(query, hotel_id)

    def told(row: Row) -> Markup:
        facts = ["" if hotel_id else published.labels[row["hotel_id"]]]
        facts.append(f"from {long_day(row['date'])}" if row["date"] else "")
        return tag("span", row["action"], tag("small", " · ".join(filter(None, facts))))

    yield from _cover(kpi)
    if offers := [row for row in actions if row["kind"] == "offer"]:
        table = blocks.table(["Offer"], ([told(row)] for row in offers))
        yield blocks.folded(f"{count(len(offers), 'offer')} of more cover, too dear to be in the plan", table)
    yield from _steps([row for row in actions if row["kind"] != "offer"], told)
    yield from _tracking(published, hotel_id)
    yield from _scenarios(published, kpi, hotel_id)


def _cover(kpi: Row) -> Blocks:
    old, new, cost = kpi["old_short_hours"], kpi["new_short_hours"], kpi["cover_cost"]
    if old is None or new is None:
        return
    yield blocks.heading("Cover is a separate decision", "None of this is netted against the saving.")
    today = f"Today's team, rostered well, leaves {hours(old)} of work a year uncovered. "
    if cost:
        amount = tag("strong", marked(money(cost, kpi["currency"]), kpi), " a year")
        yield tag("p", today, "The plan spends ", amount, f" to bring that to {hours(new)}.")
    elif max(old, new) < 1:
        yield tag("p", "Today's team and the new one can both cover all the work.")
    else:
        free = "" if cost is None else ", and nothing is spent on more cover"
        yield tag("p", today, "The new team leaves ", marked(hours(new), kpi), f"{free}.")


def _in_group_currency(step: Row) -> float:
    return float(step["yearly_saving"] or 0) * float(step["exchange_rate"] or 1)


def _steps(steps: Sequence[Row], told: Callable[[Row], str]) -> Blocks:
    if not steps:
        yield blocks.heading("The steps", "There are none: keep today's team.")
        return
    note = (
        "A department's steps go together: seasonal posts, extra hours and cover cost some of what the "
        "others save. No step names a person."
    )
    by_department = defaultdict(list)
    for row in steps:
        by_department[row["hotel_id"], row["department"]].append(row)
    if len(by_department) > _MOST_DEPARTMENTS:
        note += f" These {_MOST_DEPARTMENTS} departments save most; each hotel shows all of its own."
    ranked = sorted(by_department.values(), key=lambda own: -sum(map(_in_group_currency, own)))
    steps = [row for own in ranked[:_MOST_DEPARTMENTS] for row in own]
    lines = [[told(row), marked(blocks.saving(row["yearly_saving"], row["currency"]), row)] for row in steps]
    yield blocks.heading("The steps", note)
    yield blocks.table(["Step", "Saves\na year"], lines)


def _tracking(published: Published, hotel_id: str | None) -> Blocks:
    """Each department's months so far, against the approved plan."""
    if not (
        starts := published.column(f"SELECT min(month) FROM approved_budget WHERE {_FOR_HOTEL}", hotel_id)[0]
    ):
        yield blocks.aside("Once a plan is approved, later nights will track it here.")
        return
    query = f"""
        SELECT
            hotel_id, department, currency, min(month) AS first_month, sum(known_days) AS days,
            arg_max(headcount, month) AS headcount,
            arg_max(approved_headcount, month) FILTER (headcount IS NOT NULL) AS approved_headcount,
            sum(hours_over_plan) AS hours_over_plan,
            CASE WHEN count(cost) = count(*) THEN sum(cost) END AS cost,
            CASE WHEN count(cost_over_plan) = count(*) THEN sum(cost_over_plan) END AS cost_over_plan
        FROM year_tracking WHERE {_FOR_HOTEL} AND known_days > 0 GROUP BY ALL ORDER BY hotel_id, department
    """
    rows = published.rows(query, hotel_id)
    query = (
        f"SELECT DISTINCT approved_by FROM year_plans WHERE {_FOR_HOTEL} AND approved_by NOTNULL ORDER BY 1"
    )
    if names := published.column(query, hotel_id):
        yield blocks.aside(f"Approved by {listing(names)}.")
    if not rows:
        yield blocks.aside(
            f"Later nights will track staff, hours and cost against the approved plan, from {starts:%B %Y}."
        )
        return
    lines = []
    for row in rows:
        over, hotel = row["cost_over_plan"], "" if hotel_id else published.labels[row["hotel_id"]]
        tone = "plain" if not over else "bad" if over > 0 else "good"
        lines.append(
            [
                tag("span", words(row["department"]), tag("small", hotel)),
                tag("strong", money(over, row["currency"], signed=True), style=tone),
                ""
                if row["headcount"] is None
                else f"{row['headcount']:,} for {number(row['approved_headcount'])}",
                number(row["hours_over_plan"], signed=True),
                money(row["cost"], row["currency"]),
                f"{number(row['days'])} from {row['first_month']:%b %Y}",
            ]
        )
    yield blocks.heading("Against the approved plan", "Over the days that have been worked or rostered.")
    headers = ["", "Cost\nover plan", "Staff now,\nfor planned", "Hours\nover plan", "Cost\nso far", "Days"]
    yield blocks.table(headers, lines)


def _scenarios(published: Published, real: Row, hotel_id: str | None) -> Blocks:
    rows = (
        published.rows("FROM scenarios.kpi_year WHERE hotel_id = ? AND is_approved NOTNULL", hotel_id)
        if hotel_id
        else published.rows("FROM scenarios.kpi_year_portfolio")
    )

    def line(name: str, kpi: Row, about: str, style: str = "") -> Line:
        hotels = "" if hotel_id else f"{count(kpi['hotels'], 'hotel')}, "
        return Line(
            [tag("span", name, tag("small", f"{hotels}as of {long_day(kpi['as_of'])}"), about), *_cells(kpi)],
            style,
        )

    if rows:
        about, rows = what_if.of_years(published, hotel_id), sorted(rows, key=lambda kpi: kpi["scenario"])
        lines = [line(kpi["scenario"], kpi, about.get(kpi["scenario"], "")) for kpi in rows]
        note = "Each scenario prices today's team and a new one under its own settings."
        if any(kpi["is_cut_short"] for kpi in rows):
            note += f" {CUT_SHORT} marks a search that ran out of time."
        yield blocks.heading("What if, for a year", note)
        yield blocks.table(["Scenario", *_HEADERS], [line("The real plan", real, "", "total"), *lines])
    else:
        yield blocks.aside("No scenario has a plan for a year. innshift size --scenario FILE makes one.")
