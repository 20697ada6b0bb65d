"""Where input is pulled from: a server's files, or a hotel system's API."""

import re
from collections import Counter
from ipaddress import ip_address
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, field_validator, model_validator

from schemas.inputs import INPUT_KINDS
from schemas.settings.base import Section

SOURCE_FAULT = "The source "  # begins the problem of a source that is down, and of nothing else
HELD_FOR_GROUP = "group block"  # the segment of a block's rooms that no guest has picked up

_ALWAYS = {"fresh_hours", "history_days", "time_limit_minutes"}
_OF_FILES = {"url", "url_env", "key_env", "key_file"}
_OF_SYSTEMS = {"system", "property", "key_env", "key_file", "base_url", "ca_file", "days_ahead"}
_OPERA = {"base_url", "client_id", "app_key_env", "enterprise", "external_system"}
# For each way to pull, the keys that it needs and the others that it takes.
_KEYS = {
    "sftp": ({"kind"}, {"url", "key_file", "password_env", "known_hosts", "quiet_seconds"}),
    "s3": ({"kind"}, {*_OF_FILES - {"url_env"}, "key_id", "region", "base_url", "ca_file"}),
    "https": ({"kind"}, {*_OF_FILES, "password_env", "ca_file"}),
    "cloudbeds": ({"property"}, {*_OF_SYSTEMS, "blocks"}),
    "apaleo": ({"property", "client_id"}, {*_OF_SYSTEMS, "blocks"}),
    "mews": ({"client_token_env"}, {*_OF_SYSTEMS, "blocks"}),
    "opera": ({"property", *_OPERA}, _OF_SYSTEMS),
}


def is_loopback(host: str | None) -> bool:
    try:
        return ip_address(host or "").is_loopback
    except ValueError:
        return host == "localhost"


def checked_address(url: str, schemes: tuple[str, ...] = ("https",)) -> str:
    """Raises ValueError, whose text never quotes the address."""
    try:
        parts = urlsplit(url)
        is_whole = bool(parts.hostname) and parts.port != 0
    except ValueError:
        is_whole = False
    if not is_whole or (
        parts.scheme not in schemes and (parts.scheme, is_loopback(parts.hostname)) != ("http", True)
    ):
        raise ValueError(f"write an address that begins with {' or '.join(f'{each}://' for each in schemes)}")
    if parts.password is not None:
        raise ValueError("take the password out of the address, and name its variable in password_env")
    return url


def _variable_name(text: str) -> str:
    # Capitals only, so that a secret that is pasted here is refused, and never shown as a name.
    if not re.fullmatch(r"[A-Z_][A-Z0-9_]*", text) or re.fullmatch(r"[0-9A-F]{16,}", text):
        raise ValueError('name an environment variable in capitals, such as "PMS_KEY", and never the secret')
    return text


Variable = Annotated[str, AfterValidator(_variable_name)]


class SourceSettings(Section):
    kind: str | None = None
    """For files: the [kind of input](input-files.md#the-files) that they hold, such as `"reservations"`."""
    url: str | None = None
    """For files: `sftp://user@host/folder/name`, `s3://bucket/folder/name` or `https://host/path`. In the
    first two, the name may hold `*` and `?`."""
    url_env: Variable | None = None
    """In place of `url`: the variable that holds an HTTPS address which is itself a secret."""
    system: Literal["cloudbeds", "apaleo", "mews", "opera"] | None = None
    """In place of files: the [hotel system](sources.md#hotel-systems) to ask."""
    property: Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)] | None = None
    """The hotel's id in that system."""
    key_env: Variable | None = None
    """The environment variable that holds the key: an API key, an access token or a client's secret."""
    key_file: str | None = None
    """A file that holds the key instead, or for SFTP a private key. Paths start from the portfolio."""
    password_env: Variable | None = None
    """The variable that holds the password of the address's user, or that of the private key."""
    known_hosts: str = "~/.ssh/known_hosts"
    """For SFTP: the file that lists the server's host key."""
    ca_file: str | None = None
    """The certificate of your own authority, for a server that no public one vouches for."""
    base_url: Annotated[str, AfterValidator(checked_address)] | None = None
    """The address of the system's API, or of an S3 service. Unset, it is the maker's own."""
    key_id: str | None = None
    """For S3: the access key's id. Unset, the `AWS_` variables give the id and the key."""
    region: str | None = None
    """For S3: the bucket's region. Unset, it is `AWS_REGION`, or else `us-east-1`."""
    client_id: str | None = None
    """For Apaleo and OPERA: the id that goes with the secret."""
    client_token_env: Variable | None = None
    """For Mews: the variable that holds the client token."""
    app_key_env: Variable | None = None
    """For OPERA: the variable that holds the application key."""
    enterprise: str | None = None
    """For OPERA: the enterprise's id."""
    external_system: str | None = None
    """For OPERA: the code under which innshift is set up as an external system."""
    blocks: bool = True
    """Whether the rooms that groups hold, and have not yet picked up, count as bookings."""
    days_ahead: int | None = Field(default=None, ge=0, le=1_100)
    """How far ahead a system is read. Unset, it is 400 days, and for OPERA the planned days."""
    history_days: int = Field(default=1_100, ge=35, le=10_000)
    """How much of the past is pulled and kept. The forecast uses three years."""
    fresh_hours: float = Field(default=60, ge=0, le=10**5)
    """While the source is down, its hotels are planned on a last pull up to this old."""
    quiet_seconds: float = Field(default=20, ge=0, le=3_600)
    """For SFTP: a file that has changed within this time is still being uploaded."""
    time_limit_minutes: float = Field(default=30, gt=0, le=1_440)
    """The most time for a pull, with all its tries."""

    def way(self) -> str:
        """The system's name, or the protocol's."""
        scheme = urlsplit(self.url or "").scheme
        return self.system or (scheme if scheme in ("sftp", "s3") else "https")

    @field_validator("kind")
    @classmethod
    def _is_a_kind(cls, kind: str) -> str:
        if kind not in INPUT_KINDS:
            raise ValueError(f"choose from {', '.join(INPUT_KINDS)}")
        return kind

    @field_validator("url")
    @classmethod
    def _is_an_address(cls, url: str) -> str:
        parts = urlsplit(checked_address(url, ("sftp", "s3", "https")))
        if "*" in (parts.path if parts.scheme.startswith("http") else parts.path.rpartition("/")[0]):
            raise ValueError("a * may stand only in a file's name, over SFTP or S3")
        if parts.scheme == "sftp" and not parts.username:
            raise ValueError("name the user, as in sftp://reports@files.example/out/*.csv")
        return url

    @model_validator(mode="after")
    def _has_the_keys_of_its_way(self) -> Self:
        given, way = self.model_fields_set, self.way()
        if len(given & {"url", "url_env", "system"}) != 1:
            raise ValueError("give either a url, a url_env or a system")
        needed, taken = _KEYS[way]
        if missing := sorted(needed - given):
            raise ValueError(f"a source of {way} needs {', '.join(missing)}")
        if unused := sorted(given - needed - taken - _ALWAYS):
            raise ValueError(f"a source of {way} has no use for {', '.join(unused)}")
        keys = given & {"key_env", "key_file"}
        if len(keys) > 1 or (not keys and (self.system or self.key_id)):
            raise ValueError("give its secret as either key_env or key_file")
        if way == "sftp" and not given & {"key_file", "password_env"}:
            raise ValueError("a source of sftp needs key_file or password_env")
        if self.base_url and set(self.base_url) & set("@?#"):
            raise ValueError("base_url takes no user and no query")
        return self


def _each_system_once(sources: tuple[SourceSettings, ...]) -> tuple[SourceSettings, ...]:
    for system, times in Counter(each.system for each in sources if each.system).items():
        if times > 1:
            raise ValueError(f"{system} is listed twice; give each property a hotel of its own")
    return sources


def _only_files(sources: tuple[SourceSettings, ...]) -> tuple[SourceSettings, ...]:
    if any(each.system for each in sources):
        raise ValueError("a system is one hotel's source, so it goes under [[hotels.<id>.sources]]")
    return sources


HotelSources = Annotated[tuple[SourceSettings, ...], AfterValidator(_each_system_once)]
GroupSources = Annotated[tuple[SourceSettings, ...], AfterValidator(_only_files)]
