"""A real OpenID Connect provider (Glewlwyd) and a real reverse proxy (nginx), on loopback."""

import json
import os
import shutil
import socket
import sqlite3
import subprocess
import time
from contextlib import closing, contextmanager
from pathlib import Path

import httpx
import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from tests.dashboards.web.browser import spare_port

PASSWORD = "only-for-this-test"
PROXY_ADDRESS = "127.0.0.2"
_SHARE = Path("/usr/share")

_PROVIDER = """
port = {port}
bind_address = "127.0.0.1"
external_url = "http://localhost:{port}"
login_url = "login.html"
api_prefix = "api"
static_files_path = "{folder}/webapp/"
static_files_mime_types = (
  {{ extension = ".html"; mime_type = "text/html" }},
  {{ extension = ".css"; mime_type = "text/css" }},
  {{ extension = ".js"; mime_type = "application/javascript" }},
  {{ extension = ".json"; mime_type = "application/json" }}
)
log_mode = "console"
log_level = "WARNING"
cookie_secure = 0
session_key = "provider"
admin_scope = "g_admin"
profile_scope = "g_profile"
user_module_path = "/usr/lib/glewlwyd/user"
client_module_path = "/usr/lib/glewlwyd/client"
user_auth_scheme_module_path = "/usr/lib/glewlwyd/scheme"
plugin_module_path = "/usr/lib/glewlwyd/plugin"
hash_algorithm = "SHA512"
database = {{ type = "sqlite3"; path = "{folder}/provider.db" }}
"""
_PROXY = """
daemon off;
master_process off;
pid {folder}/pid;
events {{}}
http {{
  access_log off;
  {temporary}
  server {{
    listen 127.0.0.1:{port};
    auth_basic innshift;
    auth_basic_user_file {folder}/passwords;
    location / {{
      proxy_pass {behind};
      proxy_bind {address};
      proxy_http_version 1.1;
      proxy_set_header Host $http_host;
      proxy_set_header Upgrade $http_upgrade;
      proxy_set_header Connection $http_connection;
      proxy_set_header X-Forwarded-User $remote_user;
    }}
  }}
}}
"""


def installed(program, package):
    if found := shutil.which(program, path=f"{os.environ['PATH']}:/usr/sbin"):
        return found
    missing = pytest.fail if os.environ.get("INNSHIFT_REQUIRE_SERVERS") == "1" else pytest.skip
    return missing(f"{program} is not installed (on Debian: apt-get install {package})")


@contextmanager
def _listening(command, port):
    with subprocess.Popen(command) as process:
        try:
            while True:
                assert process.poll() is None, f"{command[0]} did not start"
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.05)
            yield
        finally:
            process.terminate()


@contextmanager
def proxy(folder, behind, people):
    """Yields its address. It asks for a password, and names the person in X-Forwarded-User."""
    program, port = installed("nginx", "nginx-light"), spare_port()
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = " ".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "passwords").write_text("".join(f"{name}:{{PLAIN}}{PASSWORD}\n" for name in people))
    (folder / "nginx.conf").write_text(
        _PROXY.format(
            folder=folder, port=port, behind=behind.rstrip("/"), address=PROXY_ADDRESS, temporary=temporary
        )
    )
    with _listening([program, "-e", "stderr", "-c", folder / "nginx.conf"], port):
        yield f"http://127.0.0.1:{port}/"


@contextmanager
def provider(folder, callback, people):
    """Yields its issuer. `people` gives the groups of each, whose address is their name at example.com."""
    program, port = installed("glewlwyd", "glewlwyd"), spare_port()
    shutil.copytree(_SHARE / "glewlwyd/webapp", folder / "webapp", ignore=lambda *_: ["config.json"])
    shutil.copy(_SHARE / "glewlwyd/templates/config.json", folder / "webapp")
    with closing(sqlite3.connect(folder / "provider.db")) as database:
        database.executescript((_SHARE / "dbconfig-common/data/glewlwyd/install/sqlite3").read_text())
        groups = {"multiple": True, "read": True, "write": True}
        users = {
            "use-glewlwyd-connection": True,
            "pbkdf2-iterations": 1000,
            "data-format": {"groups": groups},
        }
        database.execute("UPDATE g_user_module_instance SET gumi_parameters = ?", [json.dumps(users)])
        database.execute("UPDATE g_scope SET gs_password_required = 1 WHERE gs_name = 'openid'")
        database.commit()
    (folder / "provider.conf").write_text(_PROVIDER.format(folder=folder, port=port))
    api = f"http://localhost:{port}/api/"
    with _listening([program, f"--config-file={folder}/provider.conf"], port):
        with httpx.Client(base_url=api, trust_env=False, timeout=120) as admin:

            def add(path, content):
                answer = admin.post(path, json=content)
                assert answer.is_success, (path, answer.text)

            add("auth/", {"username": "admin", "password": "password"})  # a new database's own
            add("mod/plugin/", {"module": "oidc", "name": "oidc", "parameters": _oidc(f"{api}oidc")})
            client = {"client_id": "innshift", "confidential": True, "client_secret": PASSWORD}
            flow = {"authorization_type": ["code"], "token_endpoint_auth_method": ["client_secret_basic"]}
            add("client/", {**client, **flow, "redirect_uri": [callback], "scope": [], "enabled": True})
            for name, groups in people.items():
                person = {"username": name, "email": f"{name}@example.com", "password": PASSWORD}
                add("user/", {**person, "scope": ["openid", "g_profile"], "groups": groups, "enabled": True})
        yield f"{api}oidc"


def _oidc(issuer):
    key, pem = rsa.generate_private_key(65537, 2048), serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    public = key.public_key().public_bytes(pem, serialization.PublicFormat.SubjectPublicKeyInfo)
    return {
        **{"iss": issuer, "jwt-type": "rsa", "jwt-key-size": "256", "jwks-show": True},
        **{"key": private.decode(), "cert": public.decode()},
        **{"auth-type-code-enabled": True, "pkce-allowed": True, "pkce-required": True},
        **{"allowed-scope": ["openid"], "email-claim": "mandatory"},
        "claims": [{"name": "groups", "user-property": "groups", "type": "string", "mandatory": True}],
    }
