"""The schedule, time limits, alerts and retention."""

from datetime import datetime
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from cronsim import CronSim, CronSimError
from pydantic import Field, field_validator

from schemas.settings.base import Section


class OperationsSettings(Section):
    cron: str = "0 3 * * *"
    """When `innshift serve` starts a run, as a cron expression."""
    timezone: str | None = None
    """The time zone of `cron`. Unset, it is the first hotel's."""
    time_limit_seconds: float = Field(default=30.0, gt=0, le=86_400)
    """The most time for one solve: one plan of one department. `--time-limit` overrides it."""
    deadline_minutes: float = Field(default=180.0, gt=0, le=10_080)
    """The time for the whole night. Solves are cut short as needed to meet it. `--deadline` overrides it."""
    workers: int | None = Field(default=None, ge=1, le=1024)
    """Hotels planned at once, each in a process of its own. Unset, it is the number of cores."""
    retries: int = Field(default=2, ge=0, le=10)
    """Further tries for a hotel after a passing fault, such as a solver that died. Never for bad data."""
    webhook_url: str | None = None
    """An address that is sent a JSON summary when a hotel, or the whole run, fails."""
    keep_detailed_runs: int = Field(default=30, ge=1)
    """How many of each hotel's good runs keep their rosters, demand and cover. KPIs are kept for all."""

    @field_validator("cron")
    @classmethod
    def _is_cron(cls, cron: str) -> str:
        try:
            CronSim(cron, datetime.now())
        except CronSimError as error:
            raise ValueError(f'{str(error).lower()}; write a cron expression such as "0 3 * * *"') from None
        return cron

    @field_validator("timezone")
    @classmethod
    def _is_zone(cls, name: str | None) -> str | None:
        try:
            return name and ZoneInfo(name).key
        except (KeyError, ValueError, OSError):
            raise ValueError('write a time zone such as "Europe/Lisbon"') from None

    @field_validator("webhook_url")
    @classmethod
    def _is_web_address(cls, url: str | None) -> str | None:
        if url is not None and not (urlsplit(url).scheme in ("http", "https") and urlsplit(url).hostname):
            raise ValueError("write an address that begins with http:// or https://")
        return url
