"""What `innshift check` and `innshift init` say of a hotel's law and holidays."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from schemas.errors import DataIssue
from schemas.law.presets import AGE_TABLES, Preset, preset, preset_names
from schemas.law.provisions import LegalRule, legal_rules
from schemas.law.strictness import is_looser_pay, is_looser_rule
from schemas.law.wording import toml_value
from schemas.public_holidays import has_calendar
from schemas.settings.holidays import country_of, main_zone
from schemas.settings.hotel import HotelSettings
from schemas.settings.pay import PaySettings
from schemas.settings.rules import RULE_NAMES, RulesSettings, read_rule_cell

_NAMED_PEOPLE = 5


def suggested_law(timezone: str) -> str | None:
    """The preset for the time zone itself, or else for its country."""
    places = (main_zone(timezone), country_of(timezone, None))
    return next((n for place in places for n in preset_names() if place in preset(n).suggested_in), None)


def law_hint(hotel_id: str, hotel: HotelSettings) -> str | None:
    """A sentence that offers the preset, for a hotel that has said nothing of its law."""
    if "law" in hotel.model_fields_set or not (name := suggested_law(hotel.timezone)):
        return None
    advice = f'If this fits, add law = "{name}": {preset(name).title}.'
    return f"{hotel_id} is in {hotel.timezone} and has no law set. {advice}"


def law_warnings(hotel: HotelSettings, staff: Iterable[Mapping[str, Any]] = ()) -> list[DataIssue]:
    """Each setting, and each column of these staff rows, that gives less than the hotel's law."""
    if hotel.law is None:
        return []
    law = preset(hotel.law)
    found = [*_looser_rules(hotel, law), *_looser_pay(hotel.pay, law), *_looser_cells(hotel.law, staff)]
    return [
        DataIssue(
            "warning",
            f"{setting} loosens the law {law.name}: {legal.article} has {toml_value(legal.value)}.",
            "Keep it only if an agreement or a permit allows it.",
        )
        for setting, legal in found
        if not (law.on_call and "on_call_breaks" in setting)
    ]


def missing_figures(hotel: HotelSettings, *, for_forecast: bool = False) -> list[DataIssue]:
    """What the settings need and lack. A missing calendar matters for pay, and `for_forecast`."""
    issues, pay = [], hotel.pay
    if (for_forecast or pay.holiday_premium) and not has_calendar(hotel):
        problem = f"No public holidays are known for the time zone {hotel.timezone}, so no day counts as one."
        issues.append(DataIssue("warning", problem, 'Set holidays.country, such as "PT", or holidays.dates.'))
    supplements = (pay.split_shift_pay, pay.long_spread_pay, pay.least_shift_pay)
    if pay.minimum_wage is None and any(each.hours and each.rate == "minimum_wage" for each in supplements):
        problem = "Some pay is due at the minimum wage, which is not set, so each person's own rate is used."
        issues.append(DataIssue("warning", problem, "Set pay.minimum_wage."))
    return issues


def _looser_rules(hotel: HotelSettings, law: Preset) -> Iterator[tuple[str, LegalRule]]:
    general = legal_rules(law.name, None)
    yield from _looser_in("rules", hotel.rules, general)
    for name, department in hotel.departments.items():
        legal = legal_rules(law.name, name)
        yield from _looser_in(f"departments.{name}.rules", department.rules, legal)
        for role, settings in department.roles.items():
            yield from _looser_in(f"departments.{name}.roles.{role}.rules", settings.rules, legal)
    for table in AGE_TABLES:
        for age, rules in getattr(hotel, table).items():
            for_age = legal_rules(law.name, None, age - 1, table == "on_school_days")
            own = {
                provision.key[-1] for provision in law.provisions if provision.key[:2] == (table, str(age))
            }
            yield from _looser_in(f"{table}.{age}", rules, {name: for_age[name] for name in sorted(own)})


def _looser_in(
    table: str, rules: RulesSettings, legal: Mapping[str, LegalRule]
) -> Iterator[tuple[str, LegalRule]]:
    for name, rule in legal.items():
        if (value := getattr(rules, name)) is not None and is_looser_rule(name, value, rule.value):
            yield f"{table}.{name} = {toml_value(value)}", rule
        if (weight := rules.weights.get(name, "hard")) != "hard":
            yield f"{table}.weights.{name} = {weight:g}", rule
    if rules.on_call_breaks and "required_breaks" in legal:
        yield f"{table}.on_call_breaks = {toml_value(rules.on_call_breaks)}", legal["required_breaks"]


def _looser_pay(pay: PaySettings, law: Preset) -> Iterator[tuple[str, LegalRule]]:
    legal = PaySettings.model_validate(law.settings().get("pay", {}))
    for provision in law.provisions:
        table, name = provision.key[:2]
        if table == "pay" and is_looser_pay(name, getattr(pay, name), getattr(legal, name)):
            yield (
                f"pay.{name} = {toml_value(getattr(pay, name))}",
                LegalRule(provision.value, provision.article),
            )
    # A limit on the year's overtime is only as tight as the week after which overtime begins.
    yearly = legal_rules(law.name, None).get("max_overtime_hours_per_year")
    if yearly and not legal.weekly_overtime:
        name, after = "full_time_hours", pay.full_time_hours
        if pay.weekly_overtime:
            name, after = "weekly_overtime", pay.weekly_overtime[0].after_hours
        elif pay.overtime_after_hours is not None:
            name, after = "overtime_after_hours", pay.overtime_after_hours
        if after > legal.full_time_hours:
            yield (
                f"pay.{name} = {toml_value(getattr(pay, name))}",
                LegalRule(legal.full_time_hours, yearly.article),
            )


def _looser_cells(law: str, staff: Iterable[Mapping[str, Any]]) -> Iterator[tuple[str, LegalRule]]:
    people: dict[tuple[str, LegalRule], dict[str, None]] = defaultdict(dict)
    for row in staff:
        legal = legal_rules(law, row["department"])
        for column in ("max_hours", *RULE_NAMES):
            if row.get(column) is not None and str(row[column]).strip():
                cell = read_rule_cell(
                    "max_hours_per_week" if column == "max_hours" else column, str(row[column])
                )
                for _, rule in _looser_in("", cell, legal):
                    people[column, rule][row["employee_id"]] = None
    for (column, rule), ids in people.items():
        named, more = list(ids)[:_NAMED_PEOPLE], len(ids) - _NAMED_PEOPLE
        yield f"The staff column {column}, for {', '.join(named)}{f' and {more} more' * (more > 0)},", rule
