"""The pieces that pages and the report are made of. Plain text is escaped; only `Markup` is not."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any, Literal

from markupsafe import Markup, escape

from dashboards.wording import UNKNOWN, Number, money

Tone = Literal["plain", "good", "bad", "warning"]
_LONGEST_UNSCROLLED = 30


@dataclass(frozen=True)
class Chart:
    spec: dict[str, Any]  # Vega-Lite, with its data
    description: str


Block = Markup | Chart
Blocks = Iterator[Block]


def stylesheet() -> Markup:
    return Markup(files("dashboards").joinpath("style.css").read_text(encoding="utf-8"))


def tag(kind: str, /, *content: str, style: str = "", **attributes: object) -> Markup:
    """`data_act` is written `data-act`, and `style` is the class. None and False leave an attribute out."""
    written = f' class="{escape(style)}"' if style else ""
    for key, value in attributes.items():
        if value is not None and value is not False:
            written += f' {key.replace("_", "-")}="{escape(value)}"'
    closing = "" if kind == "input" else f"</{kind}>"
    return Markup(f"<{kind}{written}>{''.join(map(escape, content))}{closing}")


def link(text: str, address: str) -> Markup:
    return tag("a", text, href=address)


def title(text: str, facts: Iterable[str] = (), *, synthetic: bool = False) -> Markup:
    badge = tag("span", "Synthetic data: figures are illustrative", style="badge") if synthetic else ""
    return tag("div", tag("h1", text), tag("p", " · ".join(facts)), badge, style="title")


def heading(text: str, explanation: str = "") -> Markup:
    return tag("div", tag("h2", text), tag("p", explanation) if explanation else "", style="heading")


def answer(*content: str) -> Markup:
    """The sentence that a page opens with."""
    return tag("p", *content, style="answer")


def aside(*content: str) -> Markup:
    return tag("p", *content, style="aside")


def notice(lead: str, *lines: str, tone: Tone = "plain") -> Markup:
    return tag("div", tag("strong", lead), *(tag("p", line) for line in lines), style=f"notice {tone}")


def command(text: str) -> Markup:
    return tag("code", text)


def card(label: str, value: str, note: str = "", tone: Tone = "plain") -> Markup:
    parts = tag("dt", label), tag("dd", value, style="value"), tag("dd", note, style="note")
    return tag("div", *parts, style=f"card {tone}")


def cards(*each: Markup) -> Markup:
    return tag("dl", *each, style="cards")


def change(old: str, new: str) -> Markup:
    before = "" if old == UNKNOWN else tag("span", old, " → ", style="old")
    return tag("span", before, new, style="change")


def saving(amount: Number, currency: str) -> Markup:
    tone = "plain" if not amount else "good" if amount > 0 else "bad"
    return tag("strong", money(amount, currency), style=tone)


@dataclass(frozen=True)
class Line:
    """A table's row with a style of its own: `total`, `group` or `minor`."""

    cells: Sequence[str]
    style: str


def table(
    headers: Sequence[str],
    lines: Iterable[Sequence[str] | Line],
    *,
    text: Sequence[int] = (0,),
    style: str = "",
    most: int | None = None,
) -> Markup:
    """The columns numbered in `text` hold words; the others hold figures. An empty column is left out.

    `most` is for a page with a choice of hotel: a browser takes a second to draw a large group's rows.
    """
    body = [line if isinstance(line, Line) else Line(line, "") for line in lines]
    cue = f"{len(body):,} rows: scroll the table for the rest."
    if most and len(body) > most:
        body, cue = (
            body[:most],
            f"The first {most} of {len(body):,} rows. Choose a hotel, or query the views.",
        )
    used = [at for at in range(len(headers)) if any(line.cells[at] for line in body)]

    def row(line: Line, name: str) -> Markup:
        cells = (tag(name, line.cells[at], style="" if at in text else "figure") for at in used)
        return tag("tr", *cells, style=line.style)

    whole = tag(
        "table", tag("thead", row(Line(headers, ""), "th")), tag("tbody", *(row(line, "td") for line in body))
    )
    if len(body) <= _LONGEST_UNSCROLLED or style == "rota":
        return tag("div", whole, style=f"sheet {style}".strip())
    return tag("div", tag("div", whole, style="sheet long"), tag("p", cue, style="more"))


def folded(summary: str, *content: str) -> Markup:
    return tag("details", tag("summary", summary), *content)
