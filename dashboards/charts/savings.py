"""Charts of money: hotels ranked, the waterfall, and the saving by night or by month."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import altair as alt

from dashboards.blocks import Chart
from dashboards.charts import theme
from dashboards.wording import long_day, money

_KINDS = {"Saves": theme.BLUE, "Costs more": theme.VERMILION, "Total": theme.GREY}


def _labelled_bars(rows: list[dict[str, Any]], currency: str, description: str) -> Chart:
    """A bar from `start` to `end` for each row, under its name and `amount`, which a phone has room for."""
    layer = theme.base().encode(y=alt.Y("name:N", sort=[row["name"] for row in rows], axis=None))
    bars = layer.mark_bar(size=14, yOffset=7, cornerRadius=2).encode(
        x=alt.X("start:Q", title=None, axis=theme.money_axis(currency)),
        x2="end:Q",
        color=theme.colours("kind", _KINDS, legend=False),
        tooltip=theme.tips(name="Item", amount="Amount"),
    )
    labels = layer.mark_text(align="left", dy=-9, dx=2).encode(x=alt.value(0), text="label:N")
    labelled = [{**row, "label": f"{row['name']}: {row['amount']}"} for row in rows]
    return theme.finish([bars, labels], labelled, 38 * len(rows) + 36, description)


def ranking(savings: Sequence[tuple[str, Decimal]], currency: str) -> Chart:
    rows = [
        {
            "name": name,
            "start": 0,
            "end": amount,
            "kind": "Saves" if amount >= 0 else "Costs more",
            "amount": money(amount, currency) + (" (costs more)" if amount < 0 else ""),
        }
        for name, amount in savings
    ]
    return _labelled_bars(rows, currency, "Like-for-like saving, hotel by hotel")


def waterfall(old_cost: Decimal, savings: Sequence[tuple[str, Decimal]], currency: str) -> Chart:
    """From today's cost, less each saving in turn, to the cost that is left."""

    def whole(name: str, cost: Decimal) -> dict[str, Any]:
        return {"name": name, "start": 0, "end": cost, "kind": "Total", "amount": money(cost, currency)}

    rows, cost = [whole("Cost today", old_cost)], old_cost
    for name, amount in savings:
        kind = "Saves" if amount >= 0 else "Costs more"
        label = money(-amount, currency, signed=True)
        rows.append({"name": name, "start": cost, "end": cost - amount, "kind": kind, "amount": label})
        cost -= amount
    rows.append(whole("Right-sized cost", cost))
    return _labelled_bars(rows, currency, "The steps from today's cost to the right-sized cost")


def over_time(nights: Sequence[tuple[date, Decimal | None, Decimal | None]], currency: str) -> Chart:
    series = {"Right-sized team, like for like": theme.BLUE, "Same team, new roster": theme.ORANGE}
    rows = [
        {
            "date": day,
            "day": long_day(day),
            "series": name,
            "saving": amount,
            "amount": money(amount, currency),
        }
        for day, *amounts in nights
        for name, amount in zip(series, amounts, strict=True)
    ]
    lines = (
        theme.base()
        .mark_line(point=True)
        .encode(
            x=theme.day_axis((nights[-1][0] - nights[0][0]).days),
            y=alt.Y("saving:Q", title="Saving", axis=theme.money_axis(currency)),
            color=theme.colours("series", series),
            tooltip=theme.tips(day="As of", series="Plan", amount="Saving"),
        )
    )
    return theme.finish([lines], rows, 280, "The saving that each night's run found")


def year_posts(months: theme.Rows) -> Chart:
    parts = {
        "Permanent staff": theme.BLUE,
        "Seasonal posts": theme.SKY,
        "Relief for leave and sickness": theme.GREY,
    }
    columns = dict(zip(parts, ("core_posts", "seasonal_posts", "allowance_headcount"), strict=True))
    parts = {part: colour for part, colour in parts.items() if any(each[columns[part]] for each in months)}
    rows = [
        {
            "month": f"{month['month']:%b %Y}",
            "part": part,
            "order": order,
            "posts": month[column],
            "today": month["old_headcount"],
        }
        for month in months
        for order, (part, column) in enumerate(columns.items())
        if part in parts
    ]
    layer = theme.base().encode(x=alt.X("month:N", sort=None, title=None))
    key = theme.colours("part", {**parts, "Staff today": theme.INK})
    bars = layer.mark_bar(width=alt.RelativeBandSize(0.7)).encode(
        y=alt.Y("posts:Q", title="People"),
        color=key,
        order="order:Q",
        tooltip=theme.tips(month="Month", part="Kind", posts="Posts", today="Staff today"),
    )
    today = layer.mark_line(color=theme.INK, strokeDash=[5, 3]).encode(y="today:Q")
    return theme.finish([bars, today], rows, 280, "Posts needed in each month, against today's staff")
