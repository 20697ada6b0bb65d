"""Everything that a run would say of a portfolio's input, without solving or storing."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from flows import console
from flows.nightly.request import HotelJob, Request, hotel_jobs
from schemas.errors import DataError, DataIssue, InnshiftError
from schemas.inputs import INPUT_COLUMNS, HotelInputs
from solvers.departments import hotel_demand
from solvers.departments.department import Department
from solvers.departments.notes import notes_on
from warehouse.portfolio import SETTINGS_FILE, hotel_folder, load_settings
from warehouse.readers import read_hotel


def check_portfolio(folder: Path, as_of: date | None, hotels: Sequence[str]) -> bool:
    """Print the report, and say whether every hotel is free of errors."""
    settings = load_settings(folder)
    jobs = hotel_jobs(Request(folder, as_of, hotels=hotels), settings)
    failed, warnings = [], 0
    for job in jobs:
        inputs = read_hotel(job.folder, job.hotel_id, job.hotel)
        is_date_chosen = (as_of or settings.hotels[job.hotel_id].as_of) is not None
        issues = [*inputs.issues, *([] if inputs.errors else _planning_issues(job, inputs, is_date_chosen))]
        _print_hotel(job, inputs, issues)
        warnings += sum(issue.severity == "warning" for issue in issues)
        if any(issue.severity == "error" for issue in issues):
            failed.append(job.hotel_id)
    for stray in () if hotels else _stray_folders(folder, list(settings.hotels)):
        warnings += 1
        console.say(f"Warning: data/{stray} is not read: {SETTINGS_FILE} has no hotel of that id.", "yellow")
    verdict = f"errors in {', '.join(failed)}" if failed else "no errors"
    counts = console.count(len(jobs), "hotel"), console.count(warnings, "warning")
    console.say(f"Checked {counts[0]}: {verdict}; {counts[1]}.", "bold")
    return not failed


def _planning_issues(job: HotelJob, inputs: HotelInputs, is_date_chosen: bool) -> list[DataIssue]:
    """What only shows against the planned days: missing days, a stale export, a shift that does not exist."""
    if all(getattr(inputs, kind) is None for kind in INPUT_COLUMNS):
        problem = f"No file in data/{job.hotel_id} has any rows."
        return [DataIssue("error", problem, "Add the hotel's reservations, occupancy or demand.")]
    issues: list[DataIssue] = []
    try:
        demand = hotel_demand(inputs, job.hotel, job.horizon)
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


def _for_today(issue: DataIssue) -> DataIssue:
    if issue.severity == "warning":
        return issue
    return replace(issue, severity="warning", problem=f"A run today would stop. {issue.problem}")


def _print_hotel(job: HotelJob, inputs: HotelInputs, issues: Sequence[DataIssue]) -> None:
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
    for kind in INPUT_COLUMNS:
        names = [file.name for file in inputs.files if file.kind == kind and file.rows]
        if len(names) > 1 and (table := getattr(inputs, kind)) is not None:
            rows = console.count(table.height, "row")
            console.say(f"Together the {kind} files give {rows}. The newest is {names[-1]}.")
    for issue in sorted(issues, key=lambda issue: issue.severity):
        console.say(
            f"{issue.severity.capitalize()}: {issue}", "red" if issue.severity == "error" else "yellow"
        )
    console.say()


def _stray_folders(folder: Path, hotel_ids: Sequence[str]) -> list[str]:
    data = hotel_folder(folder, hotel_ids[0]).parent
    found = sorted(path.name for path in data.iterdir() if path.is_dir()) if data.is_dir() else []
    return [name for name in found if name not in hotel_ids and not name.startswith(".")]
