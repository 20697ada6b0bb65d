"""Hours worked, day by day, against the standard."""

import altair as alt

from dashboards.blocks import Chart
from dashboards.charts import theme
from dashboards.wording import hours, short_day

_KEY = {"Worked": theme.BLUE, "Standard": theme.INK}


def worked_against_standard(days: theme.Rows) -> Chart:
    """A chart of daily hours.

    Rows have `date`, `worked` and `standard`. A day whose hours are unknown leaves a gap.
    """
    rows = [
        {
            "date": day["date"],
            "day": short_day(day["date"]),
            "series": series,
            "value": day[series.lower()],
            "hours": hours(day[series.lower()]),
        }
        for day in days
        for series in _KEY
    ]
    lines = (
        theme.base()
        .mark_line(point=alt.OverlayMarkDef(size=22), strokeWidth=1.8)
        .encode(
            x=theme.day_axis((days[-1]["date"] - days[0]["date"]).days),
            y=alt.Y("value:Q", title="Hours"),
            color=theme.colours("series", _KEY),
            tooltip=theme.tips(day="Day", series="Figure", hours="Hours"),
        )
    )
    return theme.finish([lines], rows, 240, "Hours worked and standard hours on each day")
