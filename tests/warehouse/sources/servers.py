"""OpenSSH and MinIO, started on loopback for the tests."""

import getpass
import os
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

S3_KEY_ID, S3_KEY = "reports", "s3cret-of-the-bucket"


def program(name, how_to_install):
    places = [os.environ.get("PATH", ""), "/usr/sbin", str(Path(sys.prefix, "minio", "bin"))]
    if not (found := shutil.which(name, path=os.pathsep.join(places))):
        give_up = pytest.fail if os.environ.get("INNSHIFT_REQUIRE_SERVERS") else pytest.skip
        give_up(f"{name} is not installed ({how_to_install})")
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as held:
        return held.getsockname()[1]


@contextmanager
def running(command, ready, **options):
    """Until the block ends. It begins when the server has printed `ready`."""
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options
    ) as server:
        try:
            said = ""
            while ready not in said:
                line = server.stdout.readline()
                assert line, said
                said += line
            yield
        finally:
            server.kill()


def new_key(path, password=""):
    subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", password, "-f", path], check=True)
    return path.with_suffix(".pub").read_text()


@contextmanager
def openssh(folder):
    sshd, port = program("sshd", "on Debian: apt-get install openssh-server"), free_port()
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)  # which the service would have made
    (folder / "known_hosts").write_text(
        f"@cert-authority * {new_key(folder / 'other')}[127.0.0.1]:{port} {new_key(folder / 'host')}"
    )
    (folder / "authorized").write_text(new_key(folder / "user") + new_key(folder / "locked", "s3cret-phrase"))
    (folder / "config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {folder}/host\nAuthorizedKeysFile {folder}/authorized\n"
        "PidFile none\nStrictModes no\nUsePAM no\nPasswordAuthentication no\n"
        "KbdInteractiveAuthentication no\n"
        "Subsystem sftp internal-sftp\nForceCommand internal-sftp\n"
    )
    with running([sshd, "-D", "-e", "-f", folder / "config"], "Server listening"):
        yield SimpleNamespace(keys=folder, address=f"sftp://{getpass.getuser()}@127.0.0.1:{port}", port=port)


@contextmanager
def minio(folder, certificate):
    """Over TLS, with one bucket, `exports`."""
    server, port = program("minio", "make s3-server"), free_port()
    (folder / "disk" / "exports").mkdir(parents=True)
    certificate.private_key_pem.write_to_path(folder / "private.key")
    certificate.cert_chain_pems[0].write_to_path(folder / "public.crt")
    variables = {
        "HOME": str(folder),
        "MINIO_ROOT_USER": S3_KEY_ID,
        "MINIO_ROOT_PASSWORD": S3_KEY,
        **dict.fromkeys(("MINIO_UPDATE", "MINIO_BROWSER", "MINIO_CALLHOME_ENABLE"), "off"),
    }
    command = [server, "server", "--address", f"127.0.0.1:{port}", "--certs-dir", folder, folder / "disk"]
    with running(command, "API: https://", env=variables):
        yield f"https://127.0.0.1:{port}"
