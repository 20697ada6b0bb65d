"""What happened, what was forecast, and the forecast's interval."""

import altair as alt

from dashboards.blocks import Chart
from dashboards.charts import theme
from dashboards.wording import number, short_day

_KEY = {"Actual": theme.INK, "Forecast": theme.BLUE, "80% interval": "#c4e2f5"}


def forecast_lines(days: theme.Rows, unit: str, description: str) -> Chart:
    """A chart of the actual and forecast days.

    Rows have `date`, `actual`, `forecast`, `low` and `high`; any but the date may be None.
    """
    rows = [
        {
            "date": day["date"],
            "day": short_day(day["date"]),
            "series": series,
            "value": day[series.lower()],
            "rooms": number(day[series.lower()]),
            "low": day["low"],
            "high": day["high"],
        }
        for day in days
        for series in ("Actual", "Forecast")
        if day[series.lower()] is not None
    ]
    span = (days[-1]["date"] - days[0]["date"]).days
    layer = theme.base().encode(x=theme.day_axis(span))
    lines = layer.mark_line(point=alt.OverlayMarkDef(size=22 if span < 120 else 4), strokeWidth=1.8).encode(
        y=alt.Y("value:Q", title=unit),
        color=theme.colours("series", _KEY),
        tooltip=theme.tips(day="Day", series="Figure", rooms=unit),
    )
    band = (
        layer.transform_filter("datum.series == 'Forecast' && isValid(datum.low)")
        .mark_area(color=_KEY["80% interval"])
        .encode(y="low:Q", y2="high:Q")
    )
    return theme.finish([band, lines], rows, 320, description)
