"""What the figures mean, and the settings that they rest on."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import Blocks, tag
from dashboards.published import Published, PublishedHotel
from dashboards.sections import pay_terms
from dashboards.sections.pay_terms import share
from dashboards.wording import PLANS, listing, words

_DEFINITIONS = {
    "Saving a year": (
        "What a full year with the new team costs less than one with today's, at today's cover, with hiring "
        "paid for. Low to high is the same for a quiet and a busy year. The first twelve months save less, "
        "since the team changes only as people leave."
    ),
    "Proven part": (
        "The part of that saving that needs no fewer hours than the hotel has already done such work in. "
        "Unproven is not impossible: a hotel on a fixed roster has never had to show it."
    ),
    "Added for cover": "What the plan spends on work that today's team would leave uncovered.",
    PLANS["current"]: "The staff list on its present roster. Contract hours are paid whether needed or not.",
    PLANS["optimized"]: "The best roster found for the same people and contracts. This is the one to post.",
    PLANS["right_sized"]: (
        "The year's new team on the planned days, or with no year, the posts that cover them at least cost. "
        "A post is paid its role's mean rate today unless the settings give one, so no saving comes from "
        "swapping dear people for cheap ones. It names nobody."
    ),
    "Like-for-like saving": (
        "For the planned days: today's cost, less the right-sized team's, less an allowance for the leave "
        "and sickness that today's team already absorbs. "
        "It leaves out one-off costs of hiring or redundancy."
    ),
    "Unproven": (
        "The part of a saving that the hours worked do not bear out. "
        "With no worked hours, the standards are untested."
    ),
    "Shortage hours": "Hours of needed work with nobody on duty to do it: the risk to service.",
    "The causes": (
        "Overtime is the premium that is no longer paid. Shift times is the plain pay that moving shifts "
        "saves, once the cover gained or lost by it is set apart. Contract mix is the change between longer "
        "and shorter contracts. Cover added is the pay for work that is left uncovered today. Keeping the "
        "law is what it costs to end the breaches in today's roster. Team size is the rest."
    ),
    "The period": (
        "A figure is for a year only where it says so, and that needs a year's forecast. Any other is for "
        "the planned days. Seasons differ, so do not multiply those up."
    ),
    "Rounding": "Each amount is rounded on its own, so parts may not add up exactly to a total.",
}


def _definitions() -> Markup:
    return tag(
        "ul", *(tag("li", tag("strong", f"{term}. "), meaning) for term, meaning in _DEFINITIONS.items())
    )


def definitions_folded() -> Markup:
    return blocks.folded("How to read these figures", _definitions())


def _rule_value(value: object) -> str:
    match value:
        case bool():
            return "on" if value else "off"
        case float():
            return f"{value:g}"
        case list():
            return ", ".join(
                " then ".join(each) if isinstance(each, list) else _rule_value(each) for each in value
            )
        case {"minutes": minutes, **when} if when.keys() & {"after_hours", "from_hours"}:
            key = "after_hours" if "after_hours" in when else "from_hours"
            return f"{minutes} minutes {key.removesuffix('_hours')} {when[key]:g} hours"
        case {"hours": hours, "weeks": weeks}:
            return f"{hours:g} over {weeks} weeks"
        case dict():
            return ", ".join(f"{words(name)} {_rule_value(each)}" for name, each in value.items())
    return str(value)


def _rules(rules: Mapping[str, Any]) -> str:
    own = [f"{words(name)}: {_rule_value(value)}" for name, value in rules.items() if value not in (None, {})]
    return "; ".join([*own, "otherwise the defaults"]) if own else "The defaults"


def _pay_and_absence(pay: dict[str, Any], sizing: dict[str, Any]) -> dict[str, str]:
    stated = {
        "Full-time week": f"{pay['full_time_hours']:g} hours",
        "Overtime": pay_terms.overtime(pay),
        "Premiums": pay_terms.premiums(pay),
        "On-costs": f"{share(pay['on_costs'])} of pay",
        "Leave and sickness": (
            f"Weeks a year: {sizing['leave_weeks']:g} of leave and {sizing['sickness_weeks']:g} of sickness"
            if sizing["allowance"]
            else "None: it is switched off, so nothing covers leave or sickness"
        ),
    }
    if other_pay := pay_terms.other_pay(pay):
        stated["Other pay"] = other_pay
    if pay["wage_factor"] != 1:
        stated["Wages"] = f"{share(pay['wage_factor'])} of the rates given"
    return stated


def _stated(hotel: PublishedHotel) -> dict[str, str]:
    settings = hotel.settings
    forecast = settings["forecast"]
    rooms, desk, upkeep = (
        settings["standards"][name] for name in ("housekeeping", "front_office", "engineering")
    )
    quantile = forecast["quantile"]
    busier = f"A level of business that is exceeded on {share(1 - quantile)} of days"
    stated = {
        "Staffed for": "The middle forecast" if quantile == 0.5 else busier,
        "Cleaning a room": (
            f"{rooms['check_out_minutes']:g} minutes after a check-out and "
            f"{rooms['stay_over_minutes']:g} for a stay-over, "
            f"plus {share(rooms['between_rooms'])} between rooms"
        ),
        "Front desk": (
            f"{desk['check_in_minutes']:g} minutes a check-in, {desk['check_out_minutes']:g} a check-out; "
            f"{share(desk['served_in_time'])} of guests served within {desk['wait_minutes']:g} minutes; "
            f"at least {desk['min_on_duty']} on duty"
        ),
        "Engineering": (
            f"{upkeep['upkeep_minutes']:g} minutes a day of upkeep for each room, "
            f"and {upkeep['repair_minutes']:g} of repairs for each occupied room"
        ),
        **(_pay_and_absence(settings["pay"], settings["sizing"]) if "pay" in settings else {}),
        "Working rules": _rules(settings["rules"]),
    }
    law = settings.get("law")
    stated["Law"] = f"The preset {law}, under the hotel's own settings" if law else "No preset"
    if forecast["occupancy_scale"] != 1:
        stated["Business"] = f"{share(forecast['occupancy_scale'])} of the forecast"
    return stated


_CAVEAT = (
    "A hotel's own pace, where it is used, scales these minutes, and a demand file replaces them. "
    "A department or a person may have rules of their own."
)


def for_hotel(hotel: PublishedHotel) -> Blocks:
    lines = [[name, value] for name, value in _stated(hotel).items()]
    table = blocks.table(["Assumption", "Value"], lines, text=(0, 1))
    yield blocks.folded("The assumptions behind this hotel's figures", table, blocks.aside(_CAVEAT))


def for_report(published: Published) -> Blocks:
    holders: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    currency = next(iter(published.column("SELECT currency FROM kpi_portfolio")), "")
    for row in published.listed:
        if hotel := published.hotels.get(row["hotel_id"]):
            for name, value in _stated(hotel).items():
                holders[name][value].append(hotel.label)
            if row["exchange_rate"] not in (None, 1):
                rate = f"1 {hotel.currency} = {float(row['exchange_rate']):g} {currency}"
                holders["Exchange rate"][rate].append(hotel.label)
    lines = []
    for name, values in holders.items():
        for place, (value, hotels) in enumerate(values.items()):
            who = "All" if len(hotels) == len(published.hotels) else listing(hotels, len(hotels))
            lines.append([tag("span", "" if place else name, style="whole"), value, who])
    yield blocks.heading("How to read these figures")
    yield _definitions()
    yield blocks.heading("Assumptions", _CAVEAT)
    yield blocks.table(["Assumption", "Value", "Hotels"], lines, text=range(3))
