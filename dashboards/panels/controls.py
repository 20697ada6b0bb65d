"""Buttons and fields, and the panels that are made of them."""

from collections.abc import Mapping
from typing import Protocol

from markupsafe import Markup

from dashboards.blocks import tag

# A button's `act` and other data, with the fields of its form.
Action = Mapping[str, str]


class Panel(Protocol):
    """Its public fields are the facts that it is given. The others are how far the visitor has got."""

    def answer(self, action: Action | None) -> Markup:
        """Does what was clicked, if anything was, and draws the panel as it then is."""


def button(label: str, act: str, style: str = "", *, is_on: bool | None = None, **data: object) -> Markup:
    named = {f"data_{name}": value for name, value in data.items()}
    pressed = None if is_on is None else str(is_on).lower()
    return tag("button", label, style=style, aria_pressed=pressed, data_act=act, **named)


def field(label: str, name: str, **attributes: str) -> Markup:
    return tag("label", tag("span", label), tag("input", name=name, **attributes))


def choice(label: str, name: str, options: Mapping[str, str]) -> Markup:
    listed = (tag("option", text, value=value) for value, text in options.items())
    return tag("label", tag("span", label), tag("select", *listed, name=name, aria_label=label))


def row(*content: str) -> Markup:
    return tag("div", *content, style="row")
