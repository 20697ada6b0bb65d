"""What a night starts from, beside the files: the postings, the last proposals, and what was seen before."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta

import polars as pl
from polars import col

from flows.nightly.request import HotelJob, RunFacts, Unit
from schemas.errors import DataIssue
from schemas.inputs import INPUT_COLUMNS, HotelInputs
from schemas.results.night import HotelResult
from schemas.results.timeline import EARLIER_DAYS
from schemas.settings.working_time import LONGEST_PERIOD_WEEKS
from warehouse.connection import Connection
from warehouse.portfolio.paths import POSTINGS_FILE
from warehouse.rosters.own_rows import SAVES, changed_saves, overruled_days, with_plans_marked
from warehouse.rosters.postings import open_postings
from warehouse.store import HotelRun
from warehouse.store.earlier_runs import read_earlier_runs, read_hotels_gone
from warehouse.store.last_plan import read_last_plan
from warehouse.store.last_posts import read_last_posts
from warehouse.store.proposals import read_proposals
from warehouse.store.records import read_record, read_recorded_hours

_LOOK_BACK = timedelta(weeks=LONGEST_PERIOD_WEEKS + 1)  # as far as any rule does
_SAME_STAFF_SHARE = 0.75
_PERSON_DAY = ["home_hotel_id", "employee_id", "date"]


@dataclass(frozen=True)
class EarlierDays:
    """Each mapping is by hotel."""

    inputs: dict[str, HotelInputs]
    posted: dict[str, pl.DataFrame]  # rows of `EARLIER_DAYS`. Those of a hotel that has failed still bind.
    new_saves: dict[str, pl.DataFrame]
    issues: dict[str, tuple[DataIssue, ...]]
    last_posting: int
    overruled: dict[str, pl.DataFrame] = field(default_factory=dict)  # see `overruled_days`

    def with_result(self, run: HotelRun, result: HotelResult) -> HotelRun:
        """The run with its result, and with what tonight has learnt for later nights."""
        records = {**result.records, "recorded_saves": self.new_saves[run.hotel_id]}
        result = replace(result, records=records, issues=(*self.issues[run.hotel_id], *result.issues))
        return replace(run, result=result, last_posting=self.last_posting)


def earlier_days(
    warehouse: Connection, facts: RunFacts, unit: Unit, inputs: Mapping[str, HotelInputs]
) -> EarlierDays:
    jobs, as_of = {job.hotel_id: job for job in unit.jobs}, unit.jobs[0].horizon.as_of
    stated = dict(facts.former_ids)
    unstated = (new for new in inputs if jobs[new].hotel.former_ids is None)
    gone = {new: read_hotels_gone(warehouse, facts.unlisted, new) for new in unstated}
    renamed = {old: new for new in gone for old in _same_staff(gone[new], inputs[new])} | stated
    with open_postings(unit.jobs[0].folder) as store:
        postings = store.days(jobs, as_of - _LOOK_BACK, renamed)
        refused, last_posting = store.refused(jobs, as_of, renamed), store.last()
        coming = {
            old: store.days([old], as_of + timedelta(days=1)).height for each in gone.values() for old in each
        }
    proposals = [_proposals(warehouse, job, renamed) for job in unit.jobs]
    rows = pl.concat([postings, *(_beside(postings, each) for each in proposals)], how="diagonal_relaxed")
    found = EarlierDays({}, {each: _rows_at(each, rows, jobs) for each in jobs}, {}, {}, last_posting)
    for hotel_id, own in inputs.items():
        job, former = jobs[hotel_id], [old for old, new in renamed.items() if new == hotel_id]
        runs = read_earlier_runs(warehouse, [hotel_id, *former], as_of)
        notice = job.hotel.pay.late_change_pay.notice_days
        found.new_saves[hotel_id] = changed_saves(own, runs.saves, as_of, runs.last_started_at, notice)
        proposed = rows.filter(col("posting_id").is_null(), home_hotel_id=hotel_id)
        overruled = overruled_days(own, runs.first_seen, found.new_saves[hotel_id], proposed, job.horizon)
        found.overruled[hotel_id] = overruled
        found.inputs[hotel_id] = replace(
            _with_posted_absences(
                with_plans_marked(own, runs.first_seen), postings.filter(home_hotel_id=hotel_id)
            ),
            roster_saves=pl.concat([runs.saves, found.new_saves[hotel_id]]).unique(
                SAVES.replaced_by, keep="last"
            ),
            refused_days=pl.concat([refused.filter(hotel_id=hotel_id), overruled], how="diagonal"),
            recorded_hours=read_recorded_hours(warehouse, hotel_id, as_of),
            workings=read_record(warehouse, "recorded_workings", hotel_id),
            last_plan=read_last_plan(warehouse, hotel_id, facts.scenario),
            last_posts=read_last_posts(warehouse, hotel_id, as_of),
        )
        unsettled = (
            old for old in gone.get(hotel_id, ()) if old not in stated and (old in former or coming[old])
        )
        issues = [_on_old_id(old, hotel_id, old in former) for old in unsettled]
        if runs.last_as_of and as_of < runs.last_as_of and not facts.scenario:
            problem = (
                f"This run puts the views, the rota and the standby back from {runs.last_as_of} to an "
                f"earlier as-of date, {as_of}. What was posted for later days still stands."
            )
            issues.append(
                DataIssue("warning", problem, "Run for the latest date again before you export or post.")
            )
        found.issues[hotel_id] = tuple(issues)
    return found


def _same_staff(gone: Mapping[str, set[str]], inputs: HotelInputs) -> Iterator[str]:
    """The hotels that went as this one came, and whose people it has."""
    staff = set() if inputs.staff is None else set(inputs.staff["employee_id"])
    alike = [old for old, people in gone.items() if len(people & staff) >= _SAME_STAFF_SHARE * len(people)]
    yield from alike if len(alike) == 1 else ()


def _on_old_id(old: str, new: str, is_taken_over: bool) -> DataIssue:
    problem = f"The hotel {old} has left the settings, so what is posted for it is no longer in force."
    if is_taken_over:
        problem = f"The hotel {old} seems to be renamed {new}, which has its staff and takes its postings."
    advice = f'Under [hotels.{new}], set former_ids = ["{old}"] if it is the same hotel, or else [].'
    return DataIssue("warning", problem, advice)


def _proposals(warehouse: Connection, job: HotelJob, renamed: Mapping[str, str]) -> pl.DataFrame:
    """The hotel's last proposals. With `post_automatically`, any that no night has posted count as posted."""
    ids = [job.hotel_id, *(old for old, new in renamed.items() if new == job.hotel_id)]
    replanning = job.hotel.replanning
    rows = read_proposals(warehouse, ids, job.horizon.as_of).with_columns(
        hotel_id=pl.lit(job.hotel_id),
        home_hotel_id=col("home_hotel_id").replace(dict(renamed)).fill_null(job.hotel_id),
        is_proposal=not replanning.post_automatically,
    )
    return rows.filter(col("date") > job.horizon.as_of) if not replanning.post_automatically else rows


def _beside(postings: pl.DataFrame, proposals: pl.DataFrame) -> pl.DataFrame:
    """The proposals, of which one for a posted day is never more than a suggestion."""
    posted = postings.select(_PERSON_DAY).unique().with_columns(is_posted=True)
    rows = proposals.join(posted, on=_PERSON_DAY, how="left", maintain_order="left")
    return rows.with_columns(is_proposal=col("is_proposal") | col("is_posted").is_not_null()).drop(
        "is_posted"
    )


def _rows_at(hotel_id: str, rows: pl.DataFrame, planned_with: Collection[str]) -> pl.DataFrame:
    """What is worked at the hotel, and its people's shifts at hotels that it is no longer planned with."""
    away = rows.filter(~col("hotel_id").is_in(list(planned_with)), home_hotel_id=hotel_id)
    here = rows.filter(hotel_id=hotel_id)
    return pl.concat([here, away.with_columns(worked_at="hotel_id")]).select(EARLIER_DAYS.names())


def _with_posted_absences(inputs: HotelInputs, postings: pl.DataFrame) -> HotelInputs:
    """The input with the absences that were posted, on days for which the hotel's files give none."""
    away = postings.drop_nulls("absence").unique(_PERSON_DAY, maintain_order=True)
    if away.is_empty():
        return inputs
    requests = pl.DataFrame(schema=INPUT_COLUMNS["requests"]) if inputs.requests is None else inputs.requests
    posted = away.select(
        *("employee_id", "date"),
        kind="absence",
        start="absent_from",
        end="absent_until",
        file=pl.lit(POSTINGS_FILE),
        row="posting_id",
    ).join(requests, on=["employee_id", "date", "kind"], how="anti")
    return replace(inputs, requests=pl.concat([requests, posted], how="diagonal_relaxed"))
