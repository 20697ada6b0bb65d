"""Turns innshift.toml, and a scenario laid over it, into `Settings`."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from schemas.errors import SettingsError
from schemas.law.presets import merged
from schemas.settings.access import AccessSettings
from schemas.settings.base import Section
from schemas.settings.differences import changed_keys
from schemas.settings.hotel import HotelSettings
from schemas.settings.pools import PoolSettings, differences
from schemas.settings.portfolio import PortfolioSettings, Settings
from warehouse.portfolio.faults import SettingsLayer, describe, did_you_mean, dotted, flags_for_numbers
from warehouse.portfolio.paths import SETTINGS_FILE, folder_name_fault
from warehouse.portfolio.toml_file import read_toml

_Model = TypeVar("_Model", bound=Section)
_PORTFOLIO_KEYS = frozenset(PortfolioSettings.model_fields)
_NOT_INHERITED = (_PORTFOLIO_KEYS - set(HotelSettings.model_fields)) | {
    "hotels",
    "titles",
    "sources",
    "former_ids",
}
_NOT_IN_SCENARIOS = _PORTFOLIO_KEYS - {"operations", "pools"}


def load_settings(folder: Path, scenario: Path | None = None) -> Settings:
    """Raises `SettingsError` with every problem found.

    A hotel's settings are, each over the last: the top level, its own table, then the same two of the
    scenario. So a scenario's top-level key reaches every hotel, even one that sets that key itself.
    """
    if not (folder / SETTINGS_FILE).exists():
        raise SettingsError(f"There is no {SETTINGS_FILE} in {folder}. `innshift init` writes one.")
    files = [SettingsLayer(SETTINGS_FILE, (), read_toml(folder / SETTINGS_FILE))]
    if scenario is not None:
        files.append(SettingsLayer(scenario.name, (), read_toml(scenario)))

    problems: list[str] = []
    hotel_tables = [_hotel_tables(file, problems) for file in files]
    problems += _id_problems(list(hotel_tables[0]))
    if not files[0].values.get("hotels"):
        problems.append(f"{SETTINGS_FILE}: there is no hotel. Add [hotels.H1] with its rooms and timezone.")
    problems += [
        f"{file.file}: titles: these name one hotel, so they go under its id, such as [hotels.H1]."
        for file in files
        if "titles" in file.values
    ]
    if scenario is not None:
        problems += _scenario_problems(files[1], list(hotel_tables[1]), list(hotel_tables[0]))

    portfolio = _validated(PortfolioSettings, [file.only(_PORTFOLIO_KEYS) for file in files], problems)
    if portfolio and portfolio.exchange_rates.get(portfolio.currency, 1) != 1:
        problems.append(
            f"{SETTINGS_FILE}: exchange_rates.{portfolio.currency}: the portfolio's own currency is worth 1. "
            f"Give what one unit of each other currency is worth in {portfolio.currency}."
        )
    # A default is checked even where every hotel overrides it.
    defaults = [file.only(file.values.keys() - _NOT_INHERITED) for file in files]
    _validated(HotelSettings, defaults, problems, is_whole=False)
    real_portfolio = _validated(PortfolioSettings, [files[0].only(_PORTFOLIO_KEYS)], []) if scenario else None
    hotels = {}
    for hotel_id in hotel_tables[0]:
        layers = []
        for top_level, tables in zip(defaults, hotel_tables, strict=True):
            layers += [
                top_level,
                SettingsLayer(top_level.file, ("hotels", hotel_id), tables.get(hotel_id, {})),
            ]
        if hotel := _validated(HotelSettings, layers, problems):
            real = _validated(HotelSettings, layers[:2], []) if scenario else None
            pool_changes = _pool_changes(hotel_id, real_portfolio, portfolio)
            hotels[hotel_id] = hotel.as_scenario_of(real, pool_changes) if real else hotel
    if portfolio:
        problems += _pool_problems(portfolio.pools, hotels, list(hotel_tables[0]), files)

    if problems or portfolio is None:
        distinct = list(dict.fromkeys(problems))  # a fault in a default shows once for each hotel
        count = "a problem" if len(distinct) == 1 else f"{len(distinct)} problems"
        raise SettingsError("\n  ".join([f"The settings have {count}:", *distinct]))
    currencies = {hotel.currency for hotel in hotels.values()}
    if len(currencies) == 1 and not portfolio.model_fields_set & {"currency", "exchange_rates"}:
        portfolio = portfolio.model_copy(update={"currency": currencies.pop()})
    return Settings(**dict(portfolio), hotels=hotels, scenario=scenario.stem if scenario else None)


def load_access(folder: Path) -> AccessSettings:
    """The keys for the dashboard alone, so that a slip in a hotel's settings locks nobody out."""
    file = SettingsLayer(SETTINGS_FILE, (), read_toml(folder / SETTINGS_FILE))
    problems: list[str] = []
    access = _validated(AccessSettings, [file.only(set(AccessSettings.model_fields))], problems)
    if problems or access is None:
        raise SettingsError("\n  ".join(["The dashboard's settings are not valid:", *problems]))
    return access


def _hotel_tables(file: SettingsLayer, problems: list[str]) -> dict[str, Mapping[str, Any]]:
    tables = file.values.get("hotels", {})
    if not isinstance(tables, dict):
        problems.append(f"{file.file}: hotels: give each hotel a table of its own, such as [hotels.H1].")
        return {}
    problems += [
        f"{file.file}: {dotted(('hotels', key))}: a hotel's keys go under its id, such as [hotels.H1]."
        for key, table in tables.items()
        if not isinstance(table, dict)
    ]
    return {key: table for key, table in tables.items() if isinstance(table, dict)}


def _id_problems(hotel_ids: Sequence[str]) -> Iterator[str]:
    folders: dict[str, str] = {}
    for hotel_id in hotel_ids:
        place = f"{SETTINGS_FILE}: {dotted(('hotels', hotel_id))}"
        if fault := folder_name_fault(hotel_id):
            yield f"{place}: a hotel's id names its folder under data/, so {fault}."
        twin = folders.setdefault(unicodedata.normalize("NFC", hotel_id).casefold(), hotel_id)
        if twin != hotel_id:
            yield f"{place}: on Windows and macOS this hotel and {twin} would share a folder. Rename one."


def _pool_problems(
    pools: Mapping[str, PoolSettings],
    hotels: Mapping[str, HotelSettings],
    known: Sequence[str],
    files: Sequence[SettingsLayer],
) -> Iterator[str]:
    pool_of: dict[str, str] = {}
    for name, pool in pools.items():
        file = next(each.file for each in reversed(files) if name in each.values.get("pools", {}))
        place = f"{file}: {dotted(('pools', name, 'hotels'))}"
        for hotel_id in pool.hotels:
            if hotel_id not in known:
                yield f"{place}: there is no hotel {hotel_id!r}. {did_you_mean(hotel_id, known)}".strip()
            elif hotel_id in pool_of:
                yield f"{place}: {hotel_id} is already in the pool {pool_of[hotel_id]}. List it once."
            pool_of[hotel_id] = name
        for difference in differences({each: hotels[each] for each in pool.hotels if each in hotels}):
            yield f"{place}: {difference}"


def _pool_changes(hotel_id: str, *sides: PortfolioSettings | None) -> Iterator[str]:
    """What a scenario changes in the hotel's pool, whose members are told by their number."""
    real, other = (
        {
            name: {**pool.model_dump(mode="json"), "hotels": len(pool.hotels)}
            for name, pool in (side.pools if side else {}).items()
            if hotel_id in pool.hotels
        }
        for side in sides
    )
    if real.keys() == other.keys():
        yield from changed_keys(real, other, "pools.")
    else:
        yield f"pool: {next(iter(real), 'none')} → {next(iter(other), 'none')}"


def _scenario_problems(scenario: SettingsLayer, named: Sequence[str], known: Sequence[str]) -> Iterator[str]:
    for key in sorted(_NOT_IN_SCENARIOS & scenario.values.keys()):
        yield f"{scenario.file}: {key}: a scenario cannot change this. Set it in {SETTINGS_FILE}."
    for hotel_id in named:
        if hotel_id not in known:
            place = f"{scenario.file}: {dotted(('hotels', hotel_id))}"
            yield f"{place}: {SETTINGS_FILE} has no such hotel. {did_you_mean(hotel_id, known)}".strip()


def _validated(
    model: type[_Model], layers: Sequence[SettingsLayer], problems: list[str], *, is_whole: bool = True
) -> _Model | None:
    values: dict[str, Any] = {}
    for layer in layers:
        values = merged(values, layer.values)
    problems += flags_for_numbers(model, layers)
    try:
        return model.model_validate(values)
    except ValidationError as error:
        problems += describe(error, model, values, layers, is_whole=is_whole)
        return None
