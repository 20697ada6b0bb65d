"""The savings report: one HTML file with no script, and with its charts drawn into it."""

from collections.abc import Iterable

import vl_convert
from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import Block, Chart
from dashboards.published import Published
from dashboards.sections import (
    assumptions,
    failed_or_stale,
    hotel,
    outlook_and_uptake,
    portfolio,
    sharing,
    yesterday,
)

_CHART_WIDTH = 860
_PAGE = Markup("""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>{style}</style>
</head>
<body class="innshift report">
{sections}
</body>
</html>
""")


def savings_report(published: Published) -> bytes:
    published.hold(
        "kpi_hotel",
        "kpi_department",
        "kpi_role",
        "kpi_year",
        "kpi_year_department",
        "year_tracking",
        "hotels",
    )
    anchors = {hotel_id: f"hotel-{place}" for place, hotel_id in enumerate(published.hotels, 1)}
    overview = portfolio.overview(published, "Labour savings report", lambda each: f"#{anchors[each.id]}")
    looking_back = [
        blocks.title("Yesterday"),
        *yesterday.report(published, None, days=1),
        *outlook_and_uptake.overtime_risk(published, None),
        *outlook_and_uptake.month(published, None),
        *outlook_and_uptake.uptake(published, None),
    ]
    sections = [
        _section("portfolio", [*overview, *sharing.gains(published, says_why=False)]),
        _section("yesterday", looking_back),
        _section("assumptions", assumptions.for_report(published)),
    ]
    for each in published.hotels.values():
        content = [
            hotel.title(each),
            *failed_or_stale.hotel_warnings(published, each.id),
            *hotel.review(published, each),
        ]
        sections.append(_section(anchors[each.id], content))
    return _file("Labour savings report", sections)


def to_print(title: str, content: Iterable[Block]) -> bytes:
    """Part of a page as a file of its own, in the report's style."""
    return _file(title, [_section("page", [blocks.title(title), *content])])


def _file(title: str, sections: Iterable[Markup]) -> bytes:
    return _PAGE.format(title=title, style=blocks.stylesheet(), sections=Markup("\n").join(sections)).encode()


def _section(anchor: str, content: Iterable[Block]) -> Markup:
    drawn = (_drawing(block) if isinstance(block, Chart) else block for block in content)
    # A folded table would not print. Users' text is escaped by now, so only our own tags can match.
    body = Markup("\n").join(drawn).replace(Markup("<details>"), Markup("<details open>"))
    return Markup('<section id="{}">\n{}\n</section>').format(anchor, body)


def _drawing(chart: Chart) -> Markup:
    svg = vl_convert.vegalite_to_svg({**chart.spec, "width": _CHART_WIDTH}, allowed_base_urls=[])
    return Markup('<figure role="img" aria-label="{}">{}</figure>').format(chart.description, Markup(svg))
