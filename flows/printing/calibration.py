"""What `innshift calibrate` prints."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence

from flows.nightly.request import HotelJob
from flows.printing import console
from solvers.actuals.fitting import CONFIDENCE
from solvers.studies.calibration.hotel import Calibration, RoleFit
from warehouse.readers.words import toml_table

Calibrated = Sequence[tuple[HotelJob, Calibration]]


def print_calibrations(hotels: Calibrated) -> None:
    for job, calibration in hotels:
        _print_paces(job, calibration)
    if any(calibration.roles for _, calibration in hotels):
        console.paragraph(
            "Pace is the hours worked for each hour that the standards ask, so 1.20 is a fifth slower. "
            f"Intervals are {CONFIDENCE:.0%}. The best quarter is that of the fastest weeks."
        )
        _print_ranking(hotels)
    blocks = [block for job, calibration in hotels for block in _settings(job, calibration)]
    console.say()
    if not blocks:
        console.paragraph("There are no settings to paste. Nothing was changed.")
        return
    console.paragraph("Nothing was changed. To plan at the usual pace, put these in innshift.toml:")
    for block in blocks:
        console.say(f"\n{block}")


def _name(fit: RoleFit) -> str:
    return (fit.role or fit.department).replace("_", " ")


def _print_paces(job: HotelJob, calibration: Calibration) -> None:
    if calibration.roles:
        label = console.synthetic_label(job.hotel.synthetic)
        rows = [
            [
                _name(fit),
                str(fit.weeks),
                console.figure(fit.worked_hours),
                f"{fit.usual_pace:.2f}",
                f"{fit.pace.low:.2f} to {fit.pace.high:.2f}" if fit.pace else None,
                f"{fit.best_pace:.2f}",
            ]
            for fit in calibration.roles
        ]
        headers = ("\nRole", "\nWeeks", "Hours\nworked", "Usual\npace", "Its\ninterval", "Best\nquarter")
        console.print_table(
            headers, rows, f"{job.hotel_id}, {calibration.first} to {calibration.last}{label}"
        )
    for fit in calibration.roles:
        if fit.reason:
            console.paragraph(f"The {_name(fit)} hours cannot tell the standard: {fit.reason}.")
    for note in calibration.notes:
        console.paragraph(f"{job.hotel_id}: {note}")
    console.say()


def _print_ranking(hotels: Calibrated) -> None:
    """Each hotel may have set standards of its own, so all are measured by the defaults of their class."""
    by_department: dict[str, list[tuple[float, HotelJob]]] = defaultdict(list)
    for job, calibration in hotels:
        for department in dict.fromkeys(fit.department for fit in calibration.roles):
            fits = [fit for fit in calibration.roles if fit.department == department]
            if asked := sum(fit.default_hours for fit in fits):
                by_department[department].append((sum(fit.worked_hours for fit in fits) / asked, job))
    rows = [
        [
            department.replace("_", " ") if rank == 1 else "",
            str(rank),
            job.hotel_id,
            (job.hotel.standards.hotel_class or "none").replace("_", " "),
            f"{pace:.2f}",
        ]
        for department, paces in sorted(by_department.items())
        if len(paces) > 1
        for rank, (pace, job) in enumerate(sorted(paces, key=lambda each: each[0]), 1)
    ]
    if rows:
        console.say()
        console.print_table(
            ("Department", "Rank", "Hotel", "Class", "Pace"), rows, "The hotels, like for like"
        )
        console.paragraph(
            "Here each pace is against the defaults of the hotel's class, for its own rooms and guests."
        )


def _settings(job: HotelJob, calibration: Calibration) -> list[str]:
    lines: dict[str, dict[str, str]] = defaultdict(dict)
    for fit in sorted(
        calibration.roles, key=lambda fit: fit.weeks
    ):  # of two fits of one key, the longer wins
        remark = "".join(f"# {line}\n" for line in textwrap.wrap(fit.remark, console.PROSE_WIDTH - 2))
        for key, found in fit.settings.items():
            comment = f"{found.low:.1f} to {found.high:.1f}; best quarter {fit.best_settings[key]:.1f}"
            lines[fit.department][key] = (
                f"{remark}{key} = {round(found.value, 1 if found.value >= 10 else 2)}  # {comment}"
            )
            remark = ""
    return [
        "\n".join([toml_table("hotels", job.hotel_id, "standards", department), *own.values()])
        for department, own in lines.items()
    ]
