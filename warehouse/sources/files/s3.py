"""Files in an S3 bucket, at Amazon or at any service that speaks its protocol."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from schemas.settings.sources import checked_address
from warehouse.sources.files.remote import RemoteFile, is_wanted
from warehouse.sources.source import remote_path
from warehouse.sources.visit import (
    CONNECT_SECONDS,
    READ_SECONDS,
    PassingSourceError,
    SourceError,
    Visit,
    missing_extra,
)

try:
    from obstore.exceptions import BaseError
    from obstore.store import S3Store
except ImportError:
    raise missing_extra("s3") from None

if TYPE_CHECKING:
    from obstore.store import ClientConfig, S3Config, S3Credential

_REFUSALS = {
    "InvalidAccessKeyId": "It does not know the key's id.",
    "SignatureDoesNotMatch": "It refuses the secret key.",
    "ExpiredToken": "The session token has expired.",
    "AccessDenied|403 Forbidden": "The key may not read this. It needs s3:ListBucket and s3:GetObject.",
    "NoSuchBucket": "It has no such bucket.",
    "AuthorizationHeaderMalformed|(?i:redirect)": "The bucket is in another region. Set region.",
    "(?i:certificate)": "Its certificate is not trusted. Name an authority of your own in ca_file.",
}


class S3:
    quiet_seconds = 0.0

    def __init__(self, visit: Visit, store: S3Store) -> None:
        self._visit, self._store = visit, store
        self._folder, _, self._pattern = remote_path(visit.settings.url or "")[1:].rpartition("/")

    def files(self) -> list[RemoteFile]:
        with self._asking():
            listed = self._store.list_with_delimiter(self._folder or None)["objects"]
        return [
            RemoteFile(
                name, f"{each['e_tag']} {each['size']}", each["last_modified"].timestamp(), each["size"]
            )
            for each in listed
            if each["path"] != self._folder
            and is_wanted(name := each["path"].rpartition("/")[2], self._pattern)
        ]

    def chunks(self, file: RemoteFile) -> Iterator[bytes]:
        with self._asking():
            for chunk in self._store.get(f"{self._folder}/{file.name}".lstrip("/")):
                yield bytes(chunk)

    @contextmanager
    def _asking(self) -> Iterator[None]:
        """The library's messages quote the whole exchange, so none is passed on."""
        try:
            yield
        except (BaseError, OSError) as error:
            text = str(error)
            if refusal := next((said for code, said in _REFUSALS.items() if re.search(code, text)), None):
                raise SourceError(refusal) from None
            if status := re.search(r"status code: (\d{3}[A-Za-z ]*)", text):
                raise PassingSourceError(f"It answered {status[1].strip()}.") from None
            raise self._visit.no_answer("The S3 service cannot be reached, or broke off.") from None
        self._visit.answered()


@contextmanager
def connect(visit: Visit) -> Iterator[S3]:
    settings = visit.settings
    has_own_key = bool(settings.key_env or settings.key_file)
    credential: S3Credential = {
        "access_key_id": settings.key_id or visit.variable("AWS_ACCESS_KEY_ID"),
        "secret_access_key": visit.key() if has_own_key else visit.variable("AWS_SECRET_ACCESS_KEY"),
        "token": None if has_own_key else visit.hide(os.environ.get("AWS_SESSION_TOKEN", "")) or None,
        "expires_at": None,
    }
    region = settings.region or _first_set("AWS_REGION", "AWS_DEFAULT_REGION") or "us-east-1"
    endpoint = settings.base_url or _first_set("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL")
    try:
        endpoint = checked_address(endpoint or f"https://s3.{region}.amazonaws.com").rstrip("/")
    except ValueError as error:
        raise SourceError(f"The S3 service's address cannot be used: {error}.") from None
    config: S3Config = {"region": region, "endpoint": endpoint, "aws_endpoint_url_s3": endpoint}
    options: ClientConfig = {
        "allow_http": endpoint.startswith("http:"),
        "allow_invalid_certificates": False,
        "connect_timeout": timedelta(seconds=CONNECT_SECONDS),
        "read_timeout": timedelta(seconds=READ_SECONDS),
        "timeout": timedelta(minutes=settings.time_limit_minutes),
    }
    if proxy := visit.proxy(endpoint):
        options["proxy_url"] = proxy
    if settings.ca_file:
        options["root_certificate"] = visit.source.path_of(settings.ca_file).read_bytes()
    # With a provider, the library looks for no other credentials, at a cloud's metadata address or elsewhere.
    store = S3Store(
        urlsplit(settings.url or "").netloc,
        config=config,
        client_options=options,
        retry_config={"max_retries": 2, "retry_timeout": timedelta(seconds=READ_SECONDS)},
        credential_provider=lambda: credential,
    )
    yield S3(visit, store)


def _first_set(*variables: str) -> str | None:
    return next(filter(None, map(os.environ.get, variables)), None)
