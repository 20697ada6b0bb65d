"""Buttons and fields, and the panels that are made of them."""

from collections.abc import Mapping
from typing import Protocol

from markupsafe import Markup

# A button's `act` and other data, with the fields of its form.
Action = Mapping[str, str]


class Panel(Protocol):
    """Its public fields are the facts that it is given. The others are how far the visitor has got."""

    def answer(self, action: Action | None) -> Markup:
        """Does what was clicked, if anything was, and draws the panel as it then is."""


def element(kind: str, /, *content: str, **attributes: object) -> Markup:
    """`data_act` is written `data-act`, and `style` is the class. None and False leave an attribute out."""
    written = Markup().join(
        Markup(' {}="{}"').format("class" if name == "style" else name.replace("_", "-"), value)
        for name, value in attributes.items()
        if value is not None and value is not False
    )
    closing = "" if kind == "input" else Markup("</{}>").format(kind)
    return Markup("<{}{}>{}{}").format(kind, written, Markup().join(content), closing)


def button(label: str, act: str, style: str = "", *, is_on: bool | None = None, **data: object) -> Markup:
    named = {f"data_{name}": value for name, value in data.items()}
    pressed = None if is_on is None else str(is_on).lower()
    return element("button", label, style=style or None, aria_pressed=pressed, data_act=act, **named)


def field(label: str, name: str, **attributes: object) -> Markup:
    return element("label", element("span", label), element("input", name=name, **attributes))


def choice(label: str, name: str, options: Mapping[str, str]) -> Markup:
    listed = (element("option", text, value=value) for value, text in options.items())
    return element("label", element("span", label), element("select", *listed, name=name, aria_label=label))


def row(*content: str) -> Markup:
    return element("div", *content, style="row")
