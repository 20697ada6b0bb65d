"""The schedule, time limits, alerts and retention."""

from datetime import datetime
from urllib.parse import urlsplit

from cronsim import CronSim, CronSimError
from pydantic import Field, field_validator

from schemas.settings.base import Section, TimeZone


class OperationsSettings(Section):
    cron: str = "0 3 * * *"
    """When `innshift serve` starts a run, as a cron expression of five fields."""
    timezone: TimeZone | None = None
    """The time zone of `cron`. Unset, it is the first hotel's."""
    time_limit_seconds: float = Field(default=30.0, gt=0, le=86_400)
    """The most time for one solve: one plan of one department. `--time-limit` overrides it."""
    deadline_minutes: float = Field(default=180.0, gt=0, le=10_080)
    """The time for the whole run. Solves are cut short to meet it, and a hotel that is not reached keeps
    its last good plan. `--deadline` overrides it."""
    workers: int | None = Field(default=None, ge=1, le=1024)
    """Hotels planned at once, each in a process of its own. Unset, it is the number of cores."""
    retries: int = Field(default=2, ge=0, le=10)
    """Further tries for a hotel after a passing fault, such as a solver that died. Never for bad data."""
    webhook_url: str | None = None
    """An address that is sent a JSON summary when a source, a hotel or the whole run fails."""
    refresh_exports: bool = False
    """Whether each run ends by writing `exports/` anew, as `innshift export` does. Not for a scenario."""
    keep_detailed_runs: int = Field(default=30, ge=1)
    """How many of each hotel's good runs keep their rosters, demand and cover. KPIs are kept for all."""

    @field_validator("cron")
    @classmethod
    def _is_cron(cls, cron: str) -> str:
        advice = 'write minute, hour, day, month and weekday, as in "0 3 * * *"'
        if len(cron.split()) != 5:  # tools disagree on which of six fields is the seconds
            raise ValueError(advice)
        try:
            CronSim(cron, datetime.now())
        except CronSimError as error:
            raise ValueError(f"{str(error).lower()}; {advice}") from None
        return cron

    @field_validator("webhook_url")
    @classmethod
    def _is_web_address(cls, url: str | None) -> str | None:
        if url is not None and not (urlsplit(url).scheme in ("http", "https") and urlsplit(url).hostname):
            raise ValueError("write an address that begins with http:// or https://")
        return url
