"""What the flags of `innshift post` mean, and what it prints."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from dashboards.exports.folder import hotel_stems, rota_name
from dashboards.posting.desk import Desk, PostingError, open_desks
from dashboards.posting.posting import BreachError, ConflictError, Refusal, post
from dashboards.posting.rota_file import edit_from
from dashboards.posting.showing import show_and_export
from dashboards.published import read_published
from flows.nightly.request import chosen_hotels
from flows.printing import console
from flows.printing.console import count
from schemas.errors import InnshiftError
from schemas.settings.portfolio import Settings
from solvers.model import Place
from solvers.posting.board import RotaCell
from solvers.posting.changes import NewDay, news
from solvers.posting.judging import Judgement
from warehouse.portfolio import load_settings
from warehouse.readers.edited_rota import files_changed


@dataclass(frozen=True)
class PostRequest:
    """The flags of `innshift post`."""

    folder: Path
    hotels: Sequence[str]
    departments: Sequence[str]
    to: date | None
    groups: Sequence[int]
    refused: Sequence[int]
    file: Path | None
    reason: str | None
    by: str
    is_dry_run: bool


def post_portfolio(request: PostRequest) -> int:
    """Gives the exit code. Hotels that share no people are posted, or refused, each by itself."""
    settings = load_settings(request.folder)
    chosen, posted, faults = list(_chosen(request, settings)), list[str](), 0
    _warn_of_unread_files(request, settings, {place.hotel for _, places in chosen for place in places})
    for desk, places in chosen:
        title = ", ".join(dict.fromkeys(place.hotel for place in places))
        try:
            _post(request, settings, desk, places, title)
            posted += desk.hotels
        except PostingError as error:
            advice = {
                BreachError: "\nMend that, or post it all the same with --reason.",
                ConflictError: " Export the rota again, and make your changes there.",
            }
            console.error(f"{title}: not posted. {error}{advice.get(type(error), '')}")
            faults += 1
    if posted and not request.is_dry_run:
        _show(request.folder, posted)
    return 0 if not faults else 1 if posted else 2


def _warn_of_unread_files(request: PostRequest, settings: Settings, hotels: Collection[str]) -> None:
    with read_published(request.folder) as published:
        runs = published.rows("SELECT hotel_id, input_hashes FROM runs WHERE status = 'ok' ORDER BY hotel_id")
    for hotel_id, hashes in (run.values() for run in runs if run["hotel_id"] in hotels):
        read = set(json.loads(hashes or "{}").values())
        changed = files_changed(request.folder, hotel_id, settings.hotels[hotel_id], read)
        if names := [
            path.name for path in changed if not request.file or path.resolve() != request.file.resolve()
        ]:
            console.warn(
                f"{hotel_id}: {', '.join(names)} changed after the run by whose facts this is judged. "
                "Run again to see what follows from that."
            )


def _chosen(request: PostRequest, settings: Settings) -> Iterator[tuple[Desk, list[Place]]]:
    """Each desk that the flags name, with its departments that they do."""
    if request.file and (request.groups or request.refused):
        raise InnshiftError("--file cannot go with --group or --refuse.")
    if both := set(request.groups) & set(request.refused):
        raise InnshiftError(f"Group {min(both)} cannot be both posted and refused.")
    hotels = chosen_hotels(settings, request.hotels)
    if request.file and len(hotels) > 1:
        with read_published(request.folder) as published:
            hotels = [
                each for each, stem in hotel_stems(published).items() if rota_name(stem) == request.file.name
            ]
        if len(hotels) != 1 or (request.hotels and hotels[0] not in request.hotels):
            raise InnshiftError(f"Say with one --hotel whose rota {request.file.name} is.")
    desks = {place: desk for desk in open_desks(request.folder, hotels) for place in desk.departments}
    places = [place for place in desks if place.hotel in hotels]
    if lacking := ", ".join(each for each in hotels if all(place.hotel != each for place in places)):
        problem = (
            f"There is no proposal to post for {lacking}. It takes a staff file, and a run of this release."
        )
        if request.hotels or not places:
            raise InnshiftError(problem)
        console.warn(problem)
    names = sorted({place.department for place in places})
    if unknown := [name for name in request.departments if name not in names]:
        raise InnshiftError(f"There is no department {unknown[0]!r}. There are {', '.join(names)}.")
    places = [place for place in places if place.department in (request.departments or names)]
    if request.groups or request.refused:
        places = [place for place in places if desks[place].boards[place].groups] or places[:1]
        if len(places) > 1:
            listed = "; ".join(f"{place.hotel}, {place.department}" for place in places)
            raise InnshiftError(
                f"Groups go by department. Choose one with --hotel and --department: {listed}."
            )
    for desk in {id(desks[place]): desks[place] for place in places}.values():
        yield desk, [place for place in places if desks[place] is desk]


def _post(request: PostRequest, settings: Settings, desk: Desk, places: Sequence[Place], title: str) -> None:
    if request.to and request.to < desk.horizon.first:
        raise PostingError(f"The planned days begin on {desk.horizon.first}, after {request.to}.")
    if desk.first_open_day > desk.horizon.first:
        raise PostingError(
            f"The latest run is for {desk.horizon.as_of}, and an earlier one "
            f"was for {desk.latest_as_of}. Run for "
            "the latest date first."
        )
    refused: list[Refusal] = [desk.group(places[0], number) for number in dict.fromkeys(request.refused)]
    if request.file:
        what, hotel_id = f"the rota {request.file.name}", places[0].hotel
        edit = edit_from(desk, request.file, hotel_id, settings.hotels[hotel_id], places, request.to, what)
        for warning in edit.warnings:
            console.warn(str(warning))
        changes, refused = edit.changes, [{cell: each} for cell, each in edit.overruled.items()]
    else:
        changes, what = _from_proposal(request, desk, places, refused), _description(request)
    if request.is_dry_run:
        changes = news(desk.boards, changes)
        if (judgement := desk.judge(changes)).hard_breaches and not request.reason:
            raise BreachError(judgement.hard_breaches)
        console.say(f"{title}: {count(len(changes), 'day')} would be posted.")
    else:
        receipt = post(desk, changes, request.by, what, request.reason, refused)
        judgement, moved = receipt.judgement, f", {receipt.days_changed} in place of what was posted before"
        done = [
            f"posted {count(receipt.days_posted, 'day')} of its people{moved * bool(receipt.days_changed)}"
        ]
        done = done * bool(receipt.days_posted)
        done += [f"refused the changes to {count(receipt.days_refused, 'day')}"] * bool(receipt.days_refused)
        said = (
            f"{', and '.join(done)} (posting {receipt.posting_id})"
            if done
            else "all of this is posted already"
        )
        console.say(f"{title}: {said}.")
    _print_verdict(
        judgement, {each: settings.hotels[each].currency for each in desk.hotels if each in settings.hotels}
    )


def _from_proposal(
    request: PostRequest, desk: Desk, places: Sequence[Place], refused: Sequence[Refusal]
) -> dict[RotaCell, NewDay]:
    taken = {cell: each for number in request.groups for cell, each in desk.group(places[0], number).items()}
    if (request.groups or refused) and request.to is None:
        return taken
    proposal = desk.proposal(places, request.to)
    for cell in (
        proposal if request.groups else (cell for each in refused for cell in each if cell in proposal)
    ):
        proposal[cell] = NewDay(desk.boards[cell.home].day(cell.person, cell.day).duties)
    known = {
        cell: each
        for cell, each in proposal.items()
        if not request.groups or cell[1:] in desk.boards[cell.home].in_force
    }
    return known | taken


def _description(request: PostRequest) -> str:
    def groups(numbers: Sequence[int]) -> str:
        return f"group{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"

    parts = []
    if request.groups:
        parts.append(groups(request.groups))
    elif request.to or not request.refused:
        parts.append("the proposal")
    if request.to:
        parts.append(f"to {request.to}")
    if request.refused:
        parts.append(f"refusing {groups(request.refused)}")
    return ", ".join(parts)


def _print_verdict(judgement: Judgement, currencies: Mapping[str, str]) -> None:
    for breach in judgement.hard_breaches:
        console.warn(f"Breaks a hard rule, for the reason given. {breach}")
    for place, effect in judgement.effects.items():
        cost, short = effect.extra_cost, round(effect.after.short_hours - effect.before.short_hours, 2)
        said = [f"pay {cost:+,.2f} {currencies.get(place.hotel, '')}"] if cost else []
        if said := said + [f"{short:+g} hours short"] * bool(short):
            console.say(f"  {place.hotel}, {place.department}: {' and '.join(said)}, against the last rota.")


def _show(folder: Path, hotels: Sequence[str]) -> None:
    for warning in (warnings := show_and_export(folder, hotels)):
        console.warn(warning)
    if not warnings:
        console.say(f"The rotas and calendars are in {folder / 'exports'}.")
