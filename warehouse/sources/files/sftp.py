"""Files over SFTP, from a server whose host key is known."""

import logging
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import unquote, urlsplit

from warehouse.sources.files.remote import RemoteFile, is_wanted, still_uploading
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
    import paramiko
except ImportError:
    raise missing_extra("sftp") from None

_CHUNK_BYTES = 1 << 20
# Paramiko logs a traceback for each fault that it also raises.
logging.getLogger("paramiko").setLevel(logging.CRITICAL)


class Sftp:
    def __init__(self, visit: Visit, client: paramiko.SFTPClient) -> None:
        self._client, self.quiet_seconds = client, visit.settings.quiet_seconds
        folder, _, self._pattern = unquote(remote_path(visit.settings.url or "")).rpartition("/")
        self._folder = "." + folder[2:] if folder.startswith("/~") else folder or "/"

    def files(self) -> list[RemoteFile]:
        files = []
        with _reading(f"the folder {self._folder}"):
            for entry in self._client.listdir_attr(self._folder):
                if is_wanted(name := entry.filename, self._pattern) and "/" not in name:
                    if stat.S_ISLNK(entry.st_mode or 0):
                        entry = self._client.stat(f"{self._folder}/{name}")
                    if entry.st_mode is None or stat.S_ISREG(entry.st_mode):
                        version = f"{entry.st_size} {entry.st_mtime}"
                        files.append(RemoteFile(name, version, entry.st_mtime, entry.st_size))
        return files

    def chunks(self, file: RemoteFile) -> Iterator[bytes]:
        with _reading(repr(file.name)), self._client.open(f"{self._folder}/{file.name}") as stream:
            stream.prefetch(file.size, max_concurrent_requests=64)
            while chunk := stream.read(_CHUNK_BYTES):
                yield chunk
            after = stream.stat()
        if (after.st_size, after.st_mtime) != (file.size, file.modified):
            raise still_uploading(file)


@contextmanager
def _reading(what: str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise SourceError(f"The server does not have {what}. Check the url.") from None
    except PermissionError:
        raise SourceError(f"This user may not read {what}.") from None
    except (OSError, EOFError, paramiko.SSHException, paramiko.SFTPError):
        raise PassingSourceError(f"The server broke off while {what} was read.") from None


class _Refuse(paramiko.MissingHostKeyPolicy):
    def __init__(self, advice: str) -> None:
        self._advice = advice

    def missing_host_key(self, client: paramiko.SSHClient, hostname: str, key: paramiko.PKey) -> None:
        raise SourceError(f"Its host key, {key.get_name()} {key.fingerprint}, is not known. {self._advice}")


@contextmanager
def connect(visit: Visit) -> Iterator[Sftp]:
    settings, address = visit.settings, urlsplit(visit.settings.url or "")
    host, port, user = address.hostname or "", address.port or 22, unquote(address.username or "")
    password = visit.variable(settings.password_env) if settings.password_env else None
    key, known_hosts = _private_key(visit, password), visit.source.path_of(settings.known_hosts)
    with paramiko.SSHClient() as ssh:
        _trust(ssh, known_hosts.read_text("utf-8-sig", "replace") if known_hosts.is_file() else "")
        scan = f"ssh-keyscan -p {port} {host} >> {known_hosts}"
        ssh.set_missing_host_key_policy(_Refuse(f"If the server's owner confirms it, run: {scan}"))
        try:
            ssh.connect(
                host,
                port,
                user,
                password=None if key else password,
                pkey=key,
                allow_agent=False,
                look_for_keys=False,
                timeout=CONNECT_SECONDS,
                channel_timeout=READ_SECONDS,
            )
            client = ssh.open_sftp()
        except paramiko.BadHostKeyException as error:
            raise SourceError(
                f"Its host key, {error.key.fingerprint}, is not the one in {known_hosts}. It may be another "
                "server: ask its owner before you change that file."
            ) from None
        except paramiko.AuthenticationException:
            raise SourceError(
                f"It refuses the user {user} with this {'key' if key else 'password'}."
            ) from None
        except (OSError, EOFError, paramiko.SSHException) as error:
            cause = visit.quoted(getattr(error, "strerror", None) or error) or "it hung up"
            raise visit.no_answer(f"{host} cannot be reached ({cause}).") from None
        visit.answered()
        if channel := client.get_channel():
            channel.settimeout(READ_SECONDS)
        yield Sftp(visit, client)


def _trust(ssh: paramiko.SSHClient, known_hosts: str) -> None:
    """Paramiko's own loader stops at a line with a marker, and so knows nothing of revoked keys."""
    lines = [line.split() for line in known_hosts.splitlines() if line.strip()]
    revoked = {word for words in lines if words[0] == "@revoked" for word in words[3:4]}
    for words in lines:
        if words[0][0] not in "#@" and revoked.isdisjoint(words):
            try:
                entry = paramiko.hostkeys.HostKeyEntry.from_line(" ".join(words))
            except (paramiko.hostkeys.InvalidHostKey, paramiko.SSHException):
                continue
            for name in entry.hostnames if entry and entry.key else ():
                ssh.get_host_keys().add(name, entry.key.get_name(), entry.key)  # type: ignore[union-attr]


def _private_key(visit: Visit, password: str | None) -> paramiko.PKey | None:
    if visit.settings.key_file is None:
        return None
    secret: Any = password and password.encode()  # cryptography takes only bytes, whatever paramiko declares
    try:
        return paramiko.PKey.from_path(visit.source.path_of(visit.settings.key_file), secret)
    except OSError as error:
        raise SourceError(f"The key_file cannot be opened: {error.strerror}.") from None
    except (TypeError, ValueError, paramiko.SSHException, paramiko.pkey.UnknownKeyType):
        raise SourceError(
            "The key_file is not an OpenSSH private key, or password_env does not name its password."
        ) from None
