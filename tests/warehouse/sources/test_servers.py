"""Files from a real SSH server, a real S3 server and a web server, all on loopback."""

import logging
import os
import ssl
import sys
import time
import traceback
from datetime import UTC, datetime
from types import SimpleNamespace

import httpx
import pytest
import trustme

from tests.warehouse.sources import servers
from tests.warehouse.sources.builders import on_loopback, pulled, visit_to, write_settings
from tests.warehouse.sources.stand_ins import DAY, KEY, Clock
from warehouse.portfolio import load_settings
from warehouse.sources.files.fetching import local_name
from warehouse.sources.pull import probe, pull
from warehouse.sources.source import sources_of
from warehouse.sources.visit import SourceError

STAFF = b"employee_id,department,role,hourly_rate\nE1,front_office,receptionist,20\n"
RISE = STAFF.replace(b"20", b"21.5")


@pytest.fixture
def clock():
    """At the real time, which the servers have too."""
    clock = Clock(datetime.now(UTC).date() + DAY)
    clock.seconds = time.time()
    return clock


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    issuer, path = trustme.CA(), tmp_path_factory.mktemp("authority") / "ca.pem"
    issuer.cert_pem.write_to_path(path)
    certificate, context = issuer.issue_cert("127.0.0.1"), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    certificate.configure_cert(context)
    return SimpleNamespace(
        certificate=certificate, context=context, path=path, setting=f'ca_file = "{path}"\n'
    )


@pytest.fixture(scope="module")
def ssh_server(tmp_path_factory):
    with servers.openssh(tmp_path_factory.mktemp("ssh")) as server:
        yield server


@pytest.fixture(scope="module")
def s3_server(tmp_path_factory, authority):
    with servers.minio(tmp_path_factory.mktemp("s3"), authority.certificate) as address:
        yield address


@pytest.fixture
def sftp(ssh_server, tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    source = (
        f'kind = "staff"\nurl = "{ssh_server.address}{out}/team*"\n'
        f'key_file = "{ssh_server.keys}/user"\nknown_hosts = "{ssh_server.keys}/known_hosts"\n'
    )
    return SimpleNamespace(
        source=source, put=lambda name, content: (out / name).write_bytes(content), out=out
    )


@pytest.fixture
def s3(s3_server, authority, tmp_path, monkeypatch):
    from obstore.store import S3Store

    store = S3Store(
        "exports",
        prefix=tmp_path.name,
        endpoint=s3_server,
        region="us-east-1",
        access_key_id=servers.S3_KEY_ID,
        secret_access_key=servers.S3_KEY,
        client_options={"root_certificate": authority.path.read_bytes()},
    )
    monkeypatch.setenv("BUCKET_KEY", servers.S3_KEY)
    source = (
        f'kind = "staff"\nurl = "s3://exports/{tmp_path.name}/team*"\nbase_url = "{s3_server}"\n'
        f'key_id = "{servers.S3_KEY_ID}"\nkey_env = "BUCKET_KEY"\n{authority.setting}'
    )
    return SimpleNamespace(source=source, put=store.put)


def files(folder):
    """By the end of each name, after the mark of its source."""
    return {path.name.split("_", 2)[2]: path.read_bytes() for path in (folder / "data" / "H").glob("*")}


def refusal(folder, clock, source):
    with pytest.raises(SourceError) as raised:
        probe(visit_to(write_settings(folder, source), clock))
    assert "s3cret" not in "".join(traceback.format_exception(raised.value)[-1:])
    return str(raised.value)


@pytest.mark.parametrize("way", ["sftp", "s3"])
def test_only_what_is_new_or_changed_is_fetched(tmp_path, clock, request, way):
    server = request.getfixturevalue(way)
    assert "No file there has that name" in refusal(tmp_path, clock, server.source)
    for name in ("team 1.csv", "team 2.csv", "team 3.csv.filepart", "payroll.csv"):
        server.put(name, STAFF)
    assert probe(visit_to(tmp_path, clock)).startswith("files: 2,")
    assert pulled(tmp_path, clock) == "2 new or changed of 2 on the server"
    inodes = {path: path.stat().st_ino for path in (tmp_path / "data" / "H").iterdir()}
    assert pulled(tmp_path, clock) == "0 new or changed of 2 on the server"
    assert {path: path.stat().st_ino for path in inodes} == inodes
    server.put("team 1.csv", RISE)
    server.put("team 3.csv", STAFF)
    assert pulled(tmp_path, clock) == "2 new or changed of 3 on the server"
    assert files(tmp_path) == {"team 1.csv": RISE, "team 2.csv": STAFF, "team 3.csv": STAFF}


@pytest.mark.parametrize("server_clock_is_behind", [0, 3600])
def test_a_file_that_is_being_uploaded_is_left_and_the_others_are_taken(
    tmp_path, clock, sftp, server_clock_is_behind
):
    for name in ("team 1.csv", "team 2.csv"):
        sftp.put(name, STAFF)
        os.utime(sftp.out / name, (time.time() - server_clock_is_behind,) * 2)
    visit = visit_to(write_settings(tmp_path, sftp.source), clock)
    visit.network.sleep = lambda seconds: sftp.put("team 2.csv", STAFF * 2)
    with pytest.raises(SourceError, match=r"'team 2\.csv' is still being uploaded"):
        pull(visit)
    assert files(tmp_path) == {"team 1.csv": STAFF}
    pull(visit_to(tmp_path, clock))
    assert files(tmp_path)["team 2.csv"] == STAFF * 2


def test_a_file_that_grows_while_it_is_copied_is_left(tmp_path, clock, sftp):
    sftp.put("team.csv", STAFF)
    visit = visit_to(write_settings(tmp_path, sftp.source), clock)
    visit.wait = lambda seconds=0: any(tmp_path.rglob("*.part")) and sftp.put("team.csv", RISE)
    with pytest.raises(SourceError, match="still being uploaded"):
        pull(visit)
    assert files(tmp_path) == {}


def test_the_host_key_is_always_checked(tmp_path, clock, sftp, ssh_server):
    sftp.put("team.csv", STAFF)
    source = sftp.source.replace(f"{ssh_server.keys}/known_hosts", "hosts")
    unknown = refusal(tmp_path, clock, source)
    assert "ssh-ed25519 SHA256:" in unknown
    assert f"ssh-keyscan -p {ssh_server.port} 127.0.0.1" in unknown
    host, other = ((ssh_server.keys / f"{name}.pub").read_text() for name in ("host", "other"))
    (tmp_path / "hosts").write_text(f"[127.0.0.1]:{ssh_server.port} {other}")
    assert "It may be another server" in refusal(tmp_path, clock, source)
    (tmp_path / "hosts").write_text(f"[127.0.0.1]:{ssh_server.port} {host}@revoked * {host}")
    assert "is not known" in refusal(tmp_path, clock, source)


def test_each_refusal_over_sftp_is_explained(tmp_path, clock, sftp, ssh_server, monkeypatch):
    sftp.put("team.csv", STAFF)
    for old, new, cause in (
        ('/user"', '/other"', "refuses the user"),
        ('/user"', '/lost"', "key_file cannot be opened"),
        ('/user"', '/locked"', "password_env"),
        (f'key_file = "{ssh_server.keys}/user"', 'password_env = "PMS_KEY"', "with this password"),
        ("/team*", "/missing/*", "does not have the folder"),
        (f":{ssh_server.port}", f":{servers.free_port()}", "cannot be reached"),
    ):
        assert cause in refusal(tmp_path, clock, sftp.source.replace(old, new))
    monkeypatch.setenv("PHRASE", "s3cret-phrase")
    write_settings(tmp_path, sftp.source.replace('/user"', '/locked"') + 'password_env = "PHRASE"')
    assert pulled(tmp_path, clock).startswith("1 new")


def test_each_refusal_over_s3_is_explained(tmp_path, clock, s3, authority):
    s3.put("team.csv", STAFF)
    for old, new, cause in (
        ("BUCKET_KEY", "PMS_KEY", "refuses the secret key"),
        ('key_id = "reports"', 'key_id = "nobody"', "does not know the key's id"),
        ("s3://exports", "s3://imports", "no such bucket"),
        (authority.setting, "", "certificate is not trusted"),
        ('key_id = "reports"\nkey_env = "BUCKET_KEY"', "", "AWS_ACCESS_KEY_ID is not set"),
    ):
        assert cause in refusal(tmp_path, clock, s3.source.replace(old, new))


@pytest.mark.parametrize(
    ("way", "library", "url"),
    [("sftp", "paramiko", "sftp://me@127.0.0.1:9/*"), ("s3", "obstore", "s3://exports/*")],
)
def test_a_missing_client_gets_the_command_that_installs_it(tmp_path, clock, monkeypatch, way, library, url):
    monkeypatch.delitem(sys.modules, f"warehouse.sources.files.{way}", raising=False)
    for name in {library, *(name for name in sys.modules if name.startswith(f"{library}."))}:
        monkeypatch.setitem(sys.modules, name, None)
    source = f'kind = "staff"\nurl = "{url}"\nkey_file = "key"\n' + (
        'base_url = "http://127.0.0.1:9"' if way == "s3" else ""
    )
    assert f"pip install -c constraints.txt -e '.[{way}]'" in refusal(tmp_path, clock, source)


def test_a_web_file_comes_whole_or_not_at_all_from_a_trusted_server(tmp_path, clock, authority, caplog):
    caplog.set_level(logging.DEBUG)
    answers = []
    with on_loopback(lambda request: answers[-1], authority.context) as address:
        source = f'kind = "staff"\nurl = "{address}/s3cret/staff?signature=s3cret"\n'
        assert "certificate of 127.0.0.1 is not trusted" in refusal(tmp_path, clock, source)
        write_settings(tmp_path, source + authority.setting)
        answers.append(httpx.Response(200, content=STAFF))
        assert [pulled(tmp_path, clock)[:5] for _ in range(2)] == ["1 new", "0 new"]
        for answer, cause in (
            (httpx.Response(200, content=RISE[:-4], headers={"Content-Length": str(len(RISE))}), "broke off"),
            (httpx.Response(200, content=b"<!DOCTYPE html><title>Sign in</title>"), "a web page"),
            (httpx.Response(200, content=b""), "is empty"),
            (httpx.Response(404, json={"message": "/s3cret/staff is not here"}), "404 Not Found. Check"),
        ):
            answers.append(answer)
            with pytest.raises(SourceError, match=cause):
                pulled(tmp_path, clock)
            assert files(tmp_path) == {"latest.csv": STAFF}
        answers.append(httpx.Response(200, content=RISE))
        pulled(tmp_path, clock)
    assert files(tmp_path) == {"latest.csv": RISE}
    assert "s3cret" not in caplog.text + str(list(tmp_path.rglob("*")))


def test_a_web_files_key_stays_behind_when_it_moves_to_another_host(tmp_path, clock, authority, monkeypatch):
    heard = []

    def hear(request, answer):
        heard.append((request.headers.get("Authorization"), request.url.query))
        return answer

    with (
        on_loopback(
            lambda request: hear(request, httpx.Response(200, content=STAFF)), authority.context
        ) as store,
        on_loopback(
            lambda request: hear(request, httpx.Response(302, headers={"Location": to})), authority.context
        ) as portal,
    ):
        monkeypatch.setenv("STAFF_URL", f"{portal}/staff?signature=s3cret")
        source, to = f'kind = "staff"\nurl_env = "STAFF_URL"\nkey_env = "PMS_KEY"\n{authority.setting}', store
        pulled(write_settings(tmp_path, source), clock)
        assert heard == [(f"Bearer {KEY}", b"signature=s3cret"), (None, b"")]
        to = store.replace("https", "http")
        assert "will not follow" in refusal(tmp_path, clock, source)
    assert files(tmp_path) == {"latest.csv": STAFF}


def test_a_remote_name_never_chooses_a_local_path(tmp_path):
    settings = load_settings(write_settings(tmp_path, 'kind = "staff"\nurl = "https://127.0.0.1/"'))
    (source,) = sources_of(tmp_path, settings, ["H"])
    names = [
        "../../innshift.toml",
        "/etc/x.csv",
        "..\\x.csv",
        "C:x.csv",
        "..",
        "a\n.csv",
        "a\0.csv",
        "é" * 300,
        "é" * 301,
    ]
    names += ["a?.csv", "a*.csv", "a_.csv", "a.csv ", "a.csv", "a", "x.exe", "\udcff.csv"]
    local = [local_name(source, name) for name in names]
    assert len(set(local)) == len(names)
    for name in local:
        (source.portfolio / name).touch()
        assert name.startswith("staff_https-") and name.endswith(".csv") and ".." not in name
        assert not set(name) & set('/\\:*?"<>|')
    assert local_name(source, "Équipe 2027-05-01.XLSX").endswith("_Équipe 2027-05-01.XLSX")
