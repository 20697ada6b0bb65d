"""Everything that a run would say of a portfolio's input, without solving or storing."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from flows.nightly.request import HotelJob, RunRequest, hotel_jobs
from flows.printing import console
from flows.studies.inputs import last_accepted
from flows.workers.steps import run_directly
from schemas.errors import DataError, DataIssue, InnshiftError
from schemas.inputs import INPUT_COLUMNS, HotelInputs, SourceFile
from schemas.law.advice import law_sentence, law_warnings, missing_figures, open_question
from schemas.settings.portfolio import Settings
from schemas.wording import listed
from solvers.hotel import hotel_demand
from solvers.problems.department import Department
from solvers.reports.notes import notes_on
from warehouse.errors import WarehouseError
from warehouse.gate import FileWatch, judge
from warehouse.portfolio import SETTINGS_FILE, hotel_folder, load_settings
from warehouse.readers import read_hotel
from warehouse.readers.words import fold


def check_portfolio(folder: Path, as_of: date | None, hotels: Sequence[str]) -> bool:
    """Print the report, and say whether every hotel is free of errors."""
    settings = load_settings(folder)
    jobs = hotel_jobs(RunRequest(folder, as_of, hotels=hotels), settings)
    failed, warnings = [], 0
    told: dict[object, str] = {}
    unreachable, unpulled = _try_sources(folder, settings, [job.hotel_id for job in jobs])
    for job in jobs:
        watch = FileWatch(job.folder, job.hotel_id)
        inputs = read_hotel(job.folder, job.hotel_id, job.hotel, may_write=False)
        if job.hotel_id in unpulled and not any(
            file.rows and file.kind in unpulled[job.hotel_id] for file in inputs.files
        ):
            console.say(f"{job.hotel_id}: its files are checked once `innshift pull` has fetched them.\n")
            continue
        is_date_chosen = (as_of or settings.hotels[job.hotel_id].as_of) is not None
        issues = [*inputs.issues, *watch.unfinished(inputs)]
        if not inputs.errors:
            issues += _gate_issues(job, inputs, is_date_chosen)
            issues += _planning_issues(job, inputs, is_date_chosen)
        issues = list(dict.fromkeys([*issues, *_law_issues(job, inputs)]))
        printed = _print_hotel(job, inputs, issues, told)
        warnings += sum(issue.severity == "warning" for issue in printed)
        if any(issue.severity == "error" for issue in issues):
            failed.append(job.hotel_id)
    failed = [job.hotel_id for job in jobs if job.hotel_id in {*failed, *unreachable}]
    for stray in () if hotels else _stray_folders(folder, list(settings.hotels)):
        warnings += 1
        console.say(f"Warning: data/{stray} is not read: {SETTINGS_FILE} has no hotel of that id.", "yellow")
    verdict = f"errors in {', '.join(failed)}" if failed else "no errors"
    counts = console.count(len(jobs), "hotel"), console.count(warnings, "warning")
    console.say(f"Checked {counts[0]}: {verdict}; {counts[1]}.", "bold")
    return not failed


def _try_sources(
    folder: Path, settings: Settings, hotel_ids: Sequence[str]
) -> tuple[set[str], dict[str, set[str]]]:
    """Prints how each source answers. Gives the hotels of those that fail, and the kinds not yet pulled."""
    unreachable: set[str] = set()
    unpulled: dict[str, set[str]] = {}
    if settings.has_sources(hotel_ids):
        from flows.nightly.pulls import Pulls
        from warehouse.sources.pull import probe

        console.say("Sources", "bold")
        for tried in Pulls(folder, settings, hotel_ids, run_directly, action=probe, retries=0).results():
            if tried.fault:
                unreachable.update(tried.source.hotels)
                console.say(f"Error: {tried.source.hotel_id or 'group'}: {tried.fault.problem}", "red")
            else:
                console.say(f"{tried.subject} answers; {tried.news}.")
            for hotel_id in tried.source.hotels if tried.source.recall().pulled_at is None else ():
                unpulled.setdefault(hotel_id, set()).add(tried.source.kind)
        console.say()
    return unreachable, unpulled


def _gate_issues(job: HotelJob, inputs: HotelInputs, is_date_chosen: bool) -> list[DataIssue]:
    try:
        last = last_accepted(job, inputs)
    except WarehouseError as error:
        return [DataIssue("warning", f"The files cannot be compared with the last good night's. {error}")]
    issues = judge(inputs, last, job.horizon).issues
    if is_date_chosen:
        return list(issues)
    # What would refuse the files even on the day of their export is no matter of today's date.
    then = replace(job.horizon, as_of=last.as_of if last else _export_day(inputs, job.horizon.as_of))
    refused = {issue.file for issue in judge(inputs, last, then).errors}
    return [issue if issue.file in refused else _for_today(issue) for issue in issues]


def _export_day(inputs: HotelInputs, today: date) -> date:
    """The day of the export. Files that do not show it are taken to be as late as they could be."""
    ends = (file.last_date for file in inputs.files if file.kind in ("reservations", "occupancy"))
    return inputs.exported_on or min(max(filter(None, ends), default=today), today)


def _planning_issues(job: HotelJob, inputs: HotelInputs, is_date_chosen: bool) -> list[DataIssue]:
    """What only shows against the planned days: missing days, a stale export, a shift that does not exist."""
    if all(getattr(inputs, kind) is None for kind in INPUT_COLUMNS):
        problem = f"No file in data/{job.hotel_id}, or directly in data/, has any rows of this hotel."
        return [DataIssue("error", problem, "Add the hotel's reservations, occupancy or demand.")]
    issues: list[DataIssue] = []
    try:
        # A law that is still open is told by itself, and hides nothing else.
        demand = hotel_demand(inputs, job.hotel.model_copy(update={"law": job.hotel.law}), job.horizon)
        issues += demand.issues
        departments = [
            Department.build(inputs, job.hotel, job.horizon, name, workload)
            for name, workload in demand.workloads.items()
        ]
        issues += notes_on(departments, inputs)
    except DataError as error:
        # Sound files of another period are no fault: the run may well be given its date.
        issues += [issue if is_date_chosen else _for_today(issue) for issue in error.issues]
    except InnshiftError as error:
        issues.append(DataIssue("error", str(error)))
    return list(dict.fromkeys(issues))


def _law_issues(job: HotelJob, inputs: HotelInputs) -> list[DataIssue]:
    staff = () if inputs.staff is None or inputs.errors else inputs.staff.iter_rows(named=True)
    is_forecast = inputs.reservations is not None or inputs.occupancy is not None
    if question := open_question(job.hotel):
        return [question]
    return [*law_warnings(job.hotel, staff), *missing_figures(job.hotel, for_forecast=is_forecast)]


def _for_today(issue: DataIssue) -> DataIssue:
    if issue.severity == "warning":
        return issue
    return replace(issue, severity="warning", problem=f"A run today would stop. {issue.problem}")


def _print_hotel(
    job: HotelJob, inputs: HotelInputs, issues: Sequence[DataIssue], told: dict[object, str]
) -> list[DataIssue]:
    """Gives the issues that it printed. What holds of a shared file is `told` under its first hotel only."""
    console.say(f"{job.hotel_id}, as of {job.horizon.as_of}", "bold")
    if inputs.files:
        console.print_table(
            ("File", "Holds", "Layout", "Rows", "From", "To"),
            [
                (
                    file.name,
                    file.kind,
                    file.layout,
                    console.figure(file.rows),
                    file.first_date,
                    file.last_date,
                )
                for file in inputs.files
            ],
        )
    _print_accounts(job, inputs.files, told)
    for kind in INPUT_COLUMNS:
        names = [file.name for file in inputs.files if file.kind == kind and file.rows]
        if len(names) > 1 and (table := getattr(inputs, kind)) is not None:
            rows = console.count(table.height, "row")
            console.say(f"Together the {kind} files give {rows}. The newest is {names[-1]}.")
    repeats = [
        issue
        for issue in issues
        if _is_shared(issue.file) and told.setdefault(issue, job.hotel_id) != job.hotel_id
    ]
    new = [issue for issue in issues if issue not in repeats] if repeats else list(issues)
    for (severity, first), count in Counter((issue.severity, told[issue]) for issue in repeats).items():
        line = f"The shared files have {console.count(count, severity)} here too, as listed under {first}."
        console.say(line, "red" if severity == "error" else "yellow")
    for issue in sorted(new, key=lambda issue: issue.severity):
        console.say(
            f"{issue.severity.capitalize()}: {issue}", "red" if issue.severity == "error" else "yellow"
        )
    if not open_question(job.hotel):
        console.say(law_sentence(job.hotel_id, job.hotel))
    console.say()
    return new


def _is_shared(file: str | None) -> bool:
    return file is not None and file.startswith("data/")


def _print_accounts(job: HotelJob, files: Sequence[SourceFile], told: dict[object, str]) -> None:
    """Every header and sheet, and what became of it. No cell is shown. Alike files are told together."""
    alike: dict[tuple[str, ...], list[str]] = {}
    for file in files:
        account = tuple(_account(file))
        is_new = (
            not _is_shared(file.name) or told.setdefault((file.name, account), job.hotel_id) == job.hotel_id
        )
        if account and is_new:
            alike.setdefault(account, []).append(file.name)
    for account, names in alike.items():
        console.say(listed(names, 3))
        for line in account:
            console.say(f"  {line}")


def _account(file: SourceFile) -> Iterator[str]:
    if file.columns_read and (file.rows or file.columns_unread):
        read = (
            title if fold(title) == fold(column) else f"{title} as {column}"
            for title, column in file.columns_read
        )
        yield f"Columns read: {', '.join(read)}"
    if file.columns_unread:
        yield f"Columns not read: {', '.join(file.columns_unread)}"
    if sheets := [name + how.removeprefix("read") for name, how in file.sheets if how.startswith("read")]:
        yield f"Sheets read: {', '.join(sheets)}"
    if sheets := [f"{name} ({how})" for name, how in file.sheets if not how.startswith("read")]:
        yield f"Sheets not read: {', '.join(sheets)}"
    if file.other_hotels_rows and not _is_shared(file.name):
        yield f"Rows of other hotels, not read: {file.other_hotels_rows:,}"
    if file.code_page:
        yield f"Code page: {file.code_page}"


def _stray_folders(folder: Path, hotel_ids: Sequence[str]) -> list[str]:
    data = hotel_folder(folder, hotel_ids[0]).parent
    found = sorted(path.name for path in data.iterdir() if path.is_dir()) if data.is_dir() else []
    return [name for name in found if name not in hotel_ids and not name.startswith(".")]
