"""One staff list for a pool: each person has one home, and their roles elsewhere name their place."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from schemas.errors import DataIssue
from schemas.inputs import INPUT_COLUMNS, HotelInputs
from schemas.wording import listed
from solvers.model import Place, Role, place_of
from solvers.problems.role_columns import ROLE_COLUMNS, ROLES_ELSEWHERE, role_cells
from solvers.problems.roster_rows import FROM_ELSEWHERE

Roles = Mapping[Place, Collection[str]]  # those that each place has demand for
_TERMS = ("hourly_rate", "contract_hours")
_A_VISIT = ("employee_id", "date", *ROLE_COLUMNS)
_MOST_NAMED = 5
# Without a department in front, these mean the person's own department's.
_IN_ANY_DEPARTMENT = ("supervisor", "manager", "assistant_manager", "trainee")


@dataclass
class PoolStaff:
    """Each hotel's input, with the staff, roster and requests of the people whose home it is."""

    inputs: dict[str, HotelInputs]
    homes: dict[str, Place] = field(default_factory=dict)  # by employee id
    issues: dict[str, list[DataIssue]] = field(default_factory=lambda: defaultdict(list))


def pool_staff(
    inputs: Mapping[str, HotelInputs], roles: Roles, taken: Mapping[str, str], members: Collection[str]
) -> PoolStaff:
    """The hotels' staff, each person at their one home.

    `members` are all the pool's hotels. `taken` has the people of those that are absent, by id.
    """
    pool = PoolStaff(dict(inputs))
    rows_of: dict[str, dict[str, list[dict[str, Any]]]] = defaultdict(dict)
    for hotel, own in inputs.items():
        for row in () if own.staff is None else own.staff.iter_rows(named=True):
            rows_of[row["employee_id"]].setdefault(hotel, []).append(row)
    further: dict[str, list[Role]] = defaultdict(list)
    for person, rows in rows_of.items():
        if person in taken:
            continue
        home = max(rows, key=lambda hotel: _claim(rows[hotel][-1]))
        pool.homes[person] = Place(home, rows[home][-1]["department"])
        for hotel in [each for each in rows if each != home]:
            pool.issues[hotel] += _on_second_listing(home, rows[home][-1], rows[hotel][-1])
            further[person] += [
                name for row in rows[hotel] for name in _full_roles(hotel, row, roles) if place_of(name)
            ]
    unstaffed = [hotel for hotel, own in inputs.items() if own.staff is None]
    for hotel, own in inputs.items():
        if own.staff is not None:
            pool.issues[hotel] += _on_unused(hotel, own.staff, roles, taken, members, unstaffed)
            pool.inputs[hotel] = _at_home(hotel, inputs, pool.homes, roles, further)
    return pool


def _claim(row: Mapping[str, Any]) -> tuple[bool, float]:
    """How strongly a staff row claims to be the person's home.

    Home is the hotel that lends the person, else that of the longer contract, else the pool's first.
    """
    return bool(row["other_hotels"]), row["contract_hours"] or 0


def _words(name: str | None) -> set[str]:
    return set(
        re.findall(r"\w\w+", re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name or "")))
    )


def _on_second_listing(home: str, first: Mapping[str, Any], row: Mapping[str, Any]) -> Iterator[DataIssue]:
    where = (row["file"], row["row"], "employee_id", row["employee_id"])
    names = [{word.casefold() for word in _words(each["name"])} for each in (first, row)]
    if all(names) and names[0].isdisjoint(names[1]):
        problem = f"In a pool one id is one person, but {home} gives this id to someone else."
        yield DataIssue("error", problem, "Give each person an id of their own.", *where)
    elif any(row[name] not in (None, first[name]) for name in _TERMS):
        problem = f"{home} lists this person too, with another rate or contract. Those of {home} are used."
        yield DataIssue("warning", problem, "Give their whole contract in both files, or in one.", *where)


def _meant(place: Place, title: str, roles: Roles) -> Role:
    """The role that a title means, with its place if a department of the hotel has demand for it."""
    department, _, role = title.partition(".")
    if role in roles.get(Place(place.hotel, department), ()):
        return Place(place.hotel, department).full(role)
    if title in roles.get(place, ()):
        return place.full(title)
    if title in _IN_ANY_DEPARTMENT:
        return title
    owners = [each for each, own in roles.items() if each.hotel == place.hotel and title in own]
    return owners[0].full(title) if len(owners) == 1 else title


def _full_roles(hotel: str, row: Mapping[str, Any], roles: Roles, at: str | None = None) -> list[Role]:
    """A staff row's roles at its own hotel, or `at` another."""
    place = Place(at or hotel, row["department"])
    own = place.full(row["role"]) if row["role"] in roles.get(place, ()) else row["role"]
    return [own, *(_meant(place, title, roles) for title in row["other_roles"] or ())]


def _at_home(
    hotel: str,
    inputs: Mapping[str, HotelInputs],
    homes: Mapping[str, Place],
    roles: Roles,
    further: Mapping[str, list[Role]],
) -> HotelInputs:
    is_own = pl.col("employee_id").is_in([person for person, home in homes.items() if home.hotel == hotel])
    own = inputs[hotel]
    assert own.staff is not None
    staff, held, elsewhere = own.staff.filter(is_own), [], []
    for row in staff.iter_rows(named=True):
        place = Place(hotel, row["department"])
        names = [*_full_roles(hotel, row, roles)[1:], *further.get(row["employee_id"], ())]
        for other in row["other_hotels"] or ():
            names += filter(place_of, _full_roles(hotel, row, roles, other))
        names = list(dict.fromkeys(map(place.short, names)))
        held.append([name for name in names if not place_of(name)])
        elsewhere.append([role_cells(name) for name in names if place_of(name)])
    rosters, requests = [], []
    for other, theirs in ({hotel: own} | dict(inputs)).items():
        source = pl.lit(other != hotel).alias(FROM_ELSEWHERE)
        if theirs.staff is not None and theirs.roster is not None:
            rows = _with_full_roles(theirs.roster.filter(is_own), theirs.staff, other, hotel, homes, roles)
            rosters.append(rows.with_columns(source))
        if other != hotel and (rows := _visits(staff, other, theirs.leavers_shifts)).height:
            visits = _with_full_roles(rows, staff, other, hotel, homes, roles).with_columns(source)
            # The host saw the shift, of which the home's file may still have the plan.
            rosters = [
                *(each.join(visits, on=_A_VISIT, how="anti", nulls_equal=True) for each in rosters),
                visits,
            ]
        if theirs.staff is not None and theirs.requests is not None:
            requests.append(theirs.requests.filter(is_own, *(() if other == hotel else [_IS_ABSENCE])))
    return replace(
        own,
        staff=staff.with_columns(
            pl.Series("other_roles", held, pl.List(pl.String)),
            pl.Series(ROLES_ELSEWHERE, elsewhere, pl.List(pl.Struct(ROLE_COLUMNS))),
        ),
        roster=_gathered(own.roster, rosters, once=len(inputs) > 1),
        requests=_gathered(own.requests, requests, once=len(inputs) > 1),
        hours=_wherever_worked([each.hours for each in inputs.values()], is_own),
        recorded_hours=_wherever_worked([each.recorded_hours for each in inputs.values()], is_own),
    )


def _wherever_worked(tables: list[pl.DataFrame | None], is_own: pl.Expr) -> pl.DataFrame | None:
    """The rows of a hotel's own people in every hotel's table of hours."""
    parts = [table.filter(is_own) for table in tables if table is not None]
    return pl.concat(parts, how="diagonal_relaxed") if parts else None


def _visits(staff: pl.DataFrame, host: str, unlisted: pl.DataFrame | None) -> pl.DataFrame:
    """Those of the host's past shifts, of people whom it does not list, that this `staff` worked there."""
    empty = pl.DataFrame(schema=INPUT_COLUMNS["roster"])
    if unlisted is None:
        return empty
    called: dict[str, set[str]] = defaultdict(set)
    for person, name in staff.filter(pl.col("other_hotels").list.contains(host))[
        "employee_id", "name"
    ].rows():
        for text in filter(None, (person, name)):
            called[_key(text)].add(person)
    found = {text: called[_key(text)] for text in unlisted["employee_id"].drop_nulls().unique()}
    ids = {text: min(people) for text, people in found.items() if len(people) == 1}
    rows = unlisted.filter(pl.col("employee_id").is_in(list(ids)), pl.col("department").is_null())
    rows = rows.drop("department").with_columns(pl.col("employee_id").replace(ids))
    return pl.concat([empty, rows], how="diagonal_relaxed")


def _key(id_or_name: str) -> str:
    """An id or a name, in the form in which it is compared.

    A clock may drop an id's leading zeros, or put the surname first.
    """
    return " ".join(sorted(re.findall(r"\w+", id_or_name.casefold()))).lstrip("0")


# A pin, or a wish for a shift, at a second hotel names a shift that the home hotel may not have.
_IS_ABSENCE = pl.col("shift").is_null() & (pl.col("kind") != "pin")


def _gathered(own: pl.DataFrame | None, parts: list[pl.DataFrame], once: bool) -> pl.DataFrame | None:
    """The parts as one table. With `once`, a row that two hotels both give counts once."""
    if not any(part.height for part in parts):
        return None if own is None else own.clear()
    rows = pl.concat(parts, how="diagonal_relaxed")
    facts = pl.exclude("file", "row", FROM_ELSEWHERE)
    return rows.unique(facts, keep="first", maintain_order=True) if once else rows


def _with_full_roles(
    roster: pl.DataFrame, staff: pl.DataFrame, hotel: str, home: str, homes: Mapping[str, Place], roles: Roles
) -> pl.DataFrame:
    """One hotel's roster rows, with each role as the person's home department names it."""
    rows_of = {row["employee_id"]: row for row in staff.iter_rows(named=True)}
    names: dict[tuple[str, str | None], Role | None] = {}
    pairs = roster.select("employee_id", "role").rows()
    for person, title in set(pairs):
        row = rows_of.get(person)
        if row is None or (hotel == home and title in (None, row["role"])):
            names[person, title] = title
            continue
        job, _, host = (title or row["role"]).partition("@")
        place = Place(host or hotel, row["department"])
        name = _meant(place, job, roles)
        if place.hotel != home and not place_of(name):  # work for which nothing is asked stays a cost at home
            name = f"{name}@{place.hotel}"
        names[person, title] = homes[person].short(name)
    return roster.with_columns(pl.DataFrame([role_cells(names[pair]) for pair in pairs], ROLE_COLUMNS))


def _on_unused(
    hotel: str,
    staff: pl.DataFrame,
    roles: Roles,
    taken: Mapping[str, str],
    members: Collection[str],
    unstaffed: Collection[str],
) -> Iterator[DataIssue]:
    """What the staff file offers that no plan can use."""
    people: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    planned = {place.hotel for place in roles}
    for row in staff.iter_rows(named=True):
        faults = []
        if home := taken.get(row["employee_id"]):
            faults.append(
                (f"{home} employs {{}} and is not planned tonight, so today's figures leave them out.", "")
            )
        for name in _full_roles(hotel, row, roles)[1:]:
            if isinstance(name, str) and "." in name:
                problem = f"Nothing says what {name} must do, so it is of no use to {{}} as a further role."
                faults.append((problem, "Add demand rows or a standard for the role."))
        for other in row["other_hotels"] or ():
            if other not in members:
                problem = f"{other} is in no pool with this hotel, so {{}} cannot work there."
                faults.append((problem, "List both hotels under [pools.NAME]."))
            elif other in unstaffed:
                problem = f"{other} has no staff file, and so no roster in which {{}} could work."
                faults.append((problem, "Add its staff file."))
            elif other in planned and not any(map(place_of, _full_roles(hotel, row, roles, other))):
                problem = f"{other} has no demand for any role of {{}}, so they cannot work there."
                faults.append((problem, "Give the department and the role the same names at both hotels."))
        for fault in faults:
            people[fault][row["employee_id"]] = None
    for (problem, advice), ids in people.items():
        yield DataIssue("warning", problem.replace("{}", listed(ids, _MOST_NAMED)), advice, staff["file"][0])
