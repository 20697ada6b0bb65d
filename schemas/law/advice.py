"""What the commands say of a hotel's law and holidays."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from schemas.errors import DataError, DataIssue
from schemas.law.presets import AGE_TABLES, Preset, preset
from schemas.law.provisions import LegalRule, legal_rules
from schemas.law.strictness import is_looser_pay, is_looser_rule
from schemas.law.wording import toml_value
from schemas.public_holidays import has_calendar
from schemas.settings.default_law import possible_laws
from schemas.settings.hotel import HotelSettings
from schemas.settings.pay import PaySettings
from schemas.settings.rules import RULE_NAMES, RulesSettings, read_rule_cell
from schemas.wording import listed

_NAMED_PEOPLE = 5


def law_title(law: str | None) -> str:
    if law is None:
        return "no preset, so innshift's own default rules apply, which are no country's law"
    return f"the preset {law} ({preset(law).title})"


def law_sentence(hotel_id: str, hotel: HotelSettings) -> str:
    """Which law the hotel has, and why."""
    if question := open_question(hotel):
        return f"Law at {hotel_id}: not known. {question}"
    if hotel.names_its_law:
        reason = ""
    elif hotel.law:
        reason = f", since it is in {hotel.holiday_country}. Set law to choose another"
    elif hotel.holiday_country:
        reason = f". There is none for {hotel.holiday_country}: put your law in [rules] and [pay]"
    else:
        reason = f". The time zone {hotel.timezone} names no country: set holidays.country"
    return f"Law at {hotel_id}: {law_title(hotel.law)}{reason}."


def open_question(hotel: HotelSettings) -> DataIssue | None:
    """An error, if the hotel names no law and could be in places with different presets."""
    if hotel.names_its_law or len(laws := possible_laws(hotel.timezone, hotel.holidays)) < 2:
        return None
    if hotel.holiday_country is None:
        places, advice = "countries", 'Set holidays.country, such as "DE"'
    else:
        places = "states"
        advice = f'Set holidays.region to the hotel\'s state, such as "{preset(laws[-1]).region}"'
    problem = f"The time zone {hotel.timezone} spans {places} under different laws."
    return DataIssue("error", problem, f'{advice}; or set law, which may be "none".')


def require_law(hotel: HotelSettings) -> None:
    if question := open_question(hotel):
        raise DataError([question])


def law_warnings(hotel: HotelSettings, staff: Iterable[Mapping[str, Any]] = ()) -> list[DataIssue]:
    """Each setting, and each column of these staff rows, that gives less than the hotel's law."""
    if hotel.law is None:
        return []
    law = preset(hotel.law)
    found = [*_looser_rules(hotel, law), *_looser_pay(hotel.pay, law), *_looser_cells(hotel.law, staff)]
    advice = "Keep it only if an agreement or a permit allows it"
    advice += "." if hotel.names_its_law else f', and then set law = "{law.name}" to say so.'
    return [
        DataIssue(
            "warning",
            f"{setting} loosens the law {law.name}: {legal.article} has {toml_value(legal.value)}.",
            advice,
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
        yield f"The staff column {column}, for {listed(ids, _NAMED_PEOPLE)},", rule
