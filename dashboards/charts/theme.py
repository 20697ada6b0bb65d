"""The look that all charts share. The colours are Okabe and Ito's, which colour-blind readers tell apart."""

import json
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Any

import altair as alt

from dashboards.blocks import Chart
from dashboards.wording import currency_mark

BLUE, SKY, VERMILION, ORANGE = "#0072b2", "#56b4e9", "#d55e00", "#e69f00"
INK, SOFT, GREY, LINE = "#1c2733", "#566371", "#9aa5b1", "#e6eaee"

Rows = Sequence[Mapping[str, Any]]

_TEXT = {"labelColor": SOFT, "titleColor": SOFT, "labelFontSize": 12, "titleFontSize": 12}
_CONFIG = {
    "font": "Source Sans, Helvetica, Arial, sans-serif",
    "background": "white",
    "view": {"stroke": None},
    "axis": {**_TEXT, "titleFontWeight": "normal", "gridColor": LINE, "domain": False, "ticks": False},
    "axisX": {"labelPadding": 6, "labelAngle": 0, "labelOverlap": "greedy", "labelSeparation": 8},
    "axisY": {"labelPadding": 8, "labelLimit": 260},
    "legend": {**_TEXT, "titleFontWeight": "normal", "orient": "top", "labelLimit": 320},
    "text": {"fontSize": 12, "color": INK},
}


def base() -> alt.Chart:
    """A layer over the rows that `finish` is given."""
    return alt.Chart(alt.NamedData("rows"))


def finish(layers: Sequence[Any], rows: Rows, height: int, description: str) -> Chart:
    # Validating against the Vega-Lite schema costs more than all of a page's queries; the tests do it.
    spec = alt.layer(*layers).to_dict(validate=False)
    spec.update(
        config=_CONFIG,
        height=height,
        autosize={"type": "fit", "contains": "padding"},
        datasets={"rows": [{name: _plain(value) for name, value in row.items()} for row in rows]},
    )
    return Chart(spec, description)


def _plain(value: object) -> object:
    if isinstance(value, date):
        return datetime.combine(value, time(), UTC).timestamp() * 1000
    return float(value) if isinstance(value, Decimal) else value


def day_axis(days: int) -> alt.X:
    """The field `date`, drawn in UTC so that the reader's own time zone moves no day."""
    ticks: Any = {"interval": "day", "step": 1} if days <= 10 else 8
    axis = alt.Axis(format="%-d %b" if days < 300 else "%b %Y", grid=False, tickCount=ticks)
    return alt.X("date:T", title=None, scale=alt.Scale(type="utc", padding=12), axis=axis)


def money_axis(currency: str) -> alt.Axis:
    mark = json.dumps(currency_mark(currency))
    label = f"(datum.value < 0 ? '−' : '') + {mark} + format(abs(datum.value), ',')"
    return alt.Axis(labelExpr=label, tickCount=6)


def colours(field: str, by_name: Mapping[str, str], *, legend: bool = True) -> alt.Color:
    scale = alt.Scale(domain=list(by_name), range=list(by_name.values()))
    return alt.Color(f"{field}:N", scale=scale, legend=alt.Legend(title=None) if legend else None)


def tips(**titles: str) -> list[alt.Tooltip]:
    """Tooltips over fields that already hold formatted text."""
    return [alt.Tooltip(f"{field}:N", title=title) for field, title in titles.items()]
