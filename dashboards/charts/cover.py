"""Charts of demand against people on duty."""

from datetime import timedelta

import altair as alt

from dashboards.blocks import Chart
from dashboards.charts import theme
from dashboards.wording import brief, hours, short_day

_SHORT = 0.001  # hours; below this is the solver's rounding
_LABEL_WIDTH = 28  # pixels


def day_cover(slots: theme.Rows) -> Chart:
    """A day's people on duty against its need.

    Rows of `coverage`, in order, each with `time`. Working and short together make the need.
    """
    key = {
        "On duty, working": "#cfd6dd",
        "Short": theme.VERMILION,
        "On duty, idle": theme.BLUE,
        "Needed": theme.INK,
    }
    rows = []
    for slot in slots:
        length = (slot["ends_at"] - slot["starts_at"]) / timedelta(hours=1)
        short, idle = slot["short_hours"] / length, slot["idle_hours"] / length
        told = {
            "time": slot["time"],
            "required": slot["required"],
            "needed": brief(slot["required"]),
            "on_duty": brief(slot["on_duty"]),
            "short": hours(slot["short_hours"]),
            "idle": hours(slot["idle_hours"]),
        }
        parts = zip(key, (max(slot["on_duty"] - idle, 0), short, idle), strict=False)
        rows += [
            {**told, "part": part, "order": at, "people": people} for at, (part, people) in enumerate(parts)
        ]
    tips = theme.tips(time="From", needed="Needed", on_duty="On duty", short="Short", idle="Idle")
    layer = theme.base().encode(x=alt.X("time:N", sort=None, title=None), tooltip=tips)
    bars = layer.mark_bar().encode(
        y=alt.Y("people:Q", title="People", axis=alt.Axis(tickMinStep=1)),
        color=theme.colours("part", key),
        order="order:Q",
    )
    needed = layer.mark_line(color=theme.INK, interpolate="step", strokeWidth=2).encode(y="required:Q")
    return theme.finish([bars, needed], rows, 290, "People needed and people on duty through the day")


def heat_map(cells: theme.Rows) -> Chart:
    """Short and idle hours, by day and hour.

    Rows have `date`, `hour`, `short_hours` and `idle_hours`. Idle time never hides a shortage.
    """
    days = sorted({cell["date"] for cell in cells})
    name = {day: short_day(day) + (f" {day.year}" if len(days) > 360 else "") for day in days}
    rows = [
        {
            "day": name[cell["date"]],
            "time": f"{cell['hour']:02}:00",
            "balance": -cell["short_hours"] if cell["short_hours"] > _SHORT else cell["idle_hours"],
            "mark": hours(cell["short_hours"]) if cell["short_hours"] > _SHORT else "",
            "short": hours(cell["short_hours"]),
            "idle": hours(cell["idle_hours"]),
        }
        for cell in cells
    ]
    reach = max(1.0, *(abs(row["balance"]) for row in rows))
    # The step just below zero keeps the smallest shortage visible.
    scale = alt.Scale(
        domain=[-reach, -_SHORT, 0, reach],
        range=["#e8782a", "#fbdcc4", "#f7f9fb", theme.BLUE],
        interpolate="rgb",
    )
    label = "datum.value < 0 ? -datum.value + ' h short' : datum.value > 0 ? datum.value + ' h idle' : '0'"
    ends = [-int(reach), 0, int(reach)]
    legend = alt.Legend(title=None, labelExpr=label, values=ends, gradientLength=260, gradientThickness=10)
    layer = theme.base().encode(
        x=alt.X("time:O", title=None),
        y=alt.Y("day:O", sort=list(name.values()), title=None),
        tooltip=theme.tips(day="Day", time="From", short="Short", idle="Idle"),
    )
    squares = layer.mark_rect(stroke="white").encode(color=alt.Color("balance:Q", scale=scale, legend=legend))
    # On a phone a square is narrower than its label. The colour and the tooltip still tell.
    fits = f"width / {len({row['time'] for row in rows})} >= {_LABEL_WIDTH} ? 1 : 0"
    marks = layer.mark_text(fontSize=11, opacity=alt.ExprRef(fits)).encode(text="mark:N")
    return theme.finish([squares, marks], rows, 22 * len(days) + 80, "Idle and short hours, by day and hour")
