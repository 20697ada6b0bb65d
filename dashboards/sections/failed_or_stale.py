"""Hotels whose figures cannot be taken at face value: those that failed, and those that have gone stale."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

from markupsafe import Markup, escape

from dashboards import blocks
from dashboards.blocks import Blocks
from dashboards.published import Published, Row
from dashboards.wording import count, listing, long_day
from schemas.settings.sources import SOURCE_FAULT

STALE_AFTER = timedelta(hours=36)  # a night missed, with room for one that ran late
_MOST_NAMED = 5
_LEADS = {  # of one hotel, and of several
    "Failed": ("failed in its last run", "failed in their last run"),
    "Out of date": ("is out of date", "are out of date"),
    "Source down": ("was planned on older data", "were planned on older data"),
    "Not run": ("has not been planned yet", "have not been planned yet"),
}


@dataclass(frozen=True)
class Trouble:
    kind: Literal["Failed", "Out of date", "Source down", "Not run"]
    hotel: str
    explanation: str


def troubles(published: Published, now: datetime | None = None) -> dict[str, Trouble]:
    """By hotel id."""
    now = now or datetime.now(UTC)
    planned = [row for row in published.listed if row["good_run_id"] is not None]
    newest = max(planned, key=lambda row: (row["good_run_id"], row["as_of"]), default={})
    found, down = {}, _sources_down(published)
    for row in published.listed:
        hotel, name = published.hotels.get(row["hotel_id"]), published.labels[row["hotel_id"]]
        figures = f"Its figures are as of {long_day(hotel.as_of)}." if hotel else "It has no figures."
        if row["last_status"] == "failed":
            error = (row["last_error"] or "").strip()
            lines = [
                error,
                *(fault for fault in down.get((row["hotel_id"], "failed"), ()) if fault not in error),
            ]
            found[row["hotel_id"]] = Trouble("Failed", name, "\n".join([*filter(None, lines), figures]))
        elif hotel is None:
            found[row["hotel_id"]] = Trouble("Not run", name, "No run has included it.")
        elif _is_stale(row, newest, now):
            last = long_day(hotel.planned_at.astimezone(hotel.zone).date())
            found[hotel.id] = Trouble("Out of date", hotel.label, f"It was last planned on {last}. {figures}")
        elif faults := down.get((hotel.id, "ok")):
            found[hotel.id] = Trouble("Source down", hotel.label, " ".join(faults))
    return found


def _sources_down(published: Published) -> dict[tuple[str, str], list[str]]:
    """What is said of each source that could not be pulled, by hotel and by how that run ended."""
    query = """
        SELECT hotel_id, run_status, list(problem || ' ' || advice ORDER BY problem) AS faults
        FROM data_issues WHERE file IS NULL AND starts_with(problem, ?) GROUP BY ALL
    """
    return {
        (row["hotel_id"], row["run_status"]): row["faults"] for row in published.rows(query, SOURCE_FAULT)
    }


def _is_stale(row: Row, newest: Row, now: datetime) -> bool:
    # A hotel west of the newest may be a day behind it, and still be up to date.
    yesterday = now.astimezone(ZoneInfo(row["timezone"])).date() - timedelta(days=1)
    left_behind = row["good_run_id"] < newest["good_run_id"] and row["as_of"] < min(
        newest["as_of"], yesterday
    )
    return bool(left_behind or now - row["finished_at"] > STALE_AFTER)


def warnings(found: Sequence[Trouble]) -> Blocks:
    for kind, leads in _LEADS.items():
        own = [trouble for trouble in found if trouble.kind == kind]
        lines = [blocks.tag("strong", each.hotel) + ": " + _explained(each) for each in own]
        if rest := lines[_MOST_NAMED:]:
            also = "Also: " + ", ".join(each.hotel for each in own[_MOST_NAMED:])
            lines[_MOST_NAMED:] = [blocks.folded(also, *(blocks.tag("p", line) for line in rest))]
        if own:
            lead = f"{count(len(own), 'hotel')} {leads[len(own) > 1]}"
            yield blocks.notice(lead, *lines, tone=_tone(kind))


def hotel_warnings(published: Published, hotel_id: str) -> Blocks:
    if trouble := troubles(published).get(hotel_id):
        yield blocks.notice(
            f"This hotel {_LEADS[trouble.kind][0]}", _explained(trouble), tone=_tone(trouble.kind)
        )


def posted_since(published: Published, hotel_id: str | None) -> Blocks:
    """For the pages whose figures are the run's."""
    query = """
        SELECT DISTINCT hotel_id FROM postings JOIN hotels USING (hotel_id)
        WHERE hotel_id = coalesce(?, hotel_id) AND posted_at > finished_at AND days_posted > 0 ORDER BY ALL
    """
    if hotels := [published.labels[each] for each in published.column(query, hotel_id)]:
        where = "" if hotel_id else f" at {listing(hotels)}"
        yield blocks.notice(
            f"Days have been posted{where} since the last run.",
            "The rota shows them already. Costs, cover and savings here follow at the next run.",
        )


def _explained(trouble: Trouble) -> Markup:
    """Every line of it. The last says how old the figures are, so it is never folded away."""
    *errors, last = trouble.explanation.splitlines()
    if len(errors) <= _MOST_NAMED + 1:
        return escape(trouble.explanation)
    rest = blocks.tag("p", "\n".join(errors[_MOST_NAMED:]))
    more = blocks.folded(f"{len(errors) - _MOST_NAMED:,} more lines", rest)
    return escape("\n".join([*errors[:_MOST_NAMED], last])) + more


def _tone(kind: str) -> blocks.Tone:
    return "bad" if kind == "Failed" else "warning"
