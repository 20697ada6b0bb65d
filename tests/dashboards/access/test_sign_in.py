"""The ways in to one real dashboard, in a real browser, and what each person finds behind them."""

import csv
import io
import os
import shutil
import zipfile
from contextlib import closing
from datetime import UTC, datetime
from types import SimpleNamespace

import httpx
import pytest
import vobject
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from dashboards.access.oidc import identity_from
from schemas.settings.access import OidcSettings
from tests.dashboards.access import servers
from tests.dashboards.access.hotels import SETTINGS, innshift
from tests.dashboards.web import browser
from tests.dashboards.web.browser import wait_until_drawn
from tests.flows.portfolios import query

PATIENCE_MS = 90_000
NORTH = ("--hotel", "north", "--may", "see_pay", "--may", "post")


@pytest.fixture(scope="module")
def site(two_hotels, tmp_path_factory):
    folder = shutil.copytree(two_hotels, tmp_path_factory.mktemp("site") / "group")
    with browser.dashboard(folder, os.environ | {"CLIENT_SECRET": servers.PASSWORD}) as (address, _):

        def configure(text=""):
            (folder / "innshift.toml").write_text(SETTINGS + text)

        def invite(*flags):
            return f"{address}?token={innshift('invite', folder, *flags).stdout.split('token=')[1].strip()}"

        def client(link=None):
            made = httpx.Client(base_url=address, trust_env=False, timeout=120)
            assert link is None or made.get(link).status_code == 303
            return made

        yield SimpleNamespace(
            folder=folder, address=address, configure=configure, invite=invite, client=client
        )


@pytest.fixture(autouse=True)
def plain_settings(site):
    site.configure()


@pytest.fixture(scope="module")
def chromium():
    servers.installed("chromium", "chromium")
    with browser.chromium() as started:
        yield started


@pytest.fixture
def new_page(chromium):
    def open_page(**options):
        page = chromium.new_page(**{"viewport": {"width": 1400, "height": 1000}, **options})
        page.set_default_timeout(PATIENCE_MS)
        return page

    yield open_page
    for context in chromium.contexts:
        context.close()


def opens_socket(site, client, origin=None):
    cookies = "; ".join(f"{name}={value}" for name, value in client.cookies.items())
    try:
        with connect(
            f"ws{site.address[4:]}_stcore/stream",
            origin=origin or site.address.rstrip("/"),
            additional_headers={"Cookie": cookies},
            proxy=None,
            open_timeout=120,
        ):
            return True
    except InvalidStatus:
        return False


def test_a_stranger_gets_nothing_at_any_address(site):
    stranger = site.client()
    for path in (
        "",
        "roster",
        "portfolio",
        "_stcore/health",
        "_stcore/metrics",
        "download/x",
        "?token=",
        "?token=x",
    ):
        assert stranger.get(path).status_code == 401, path
    assert not opens_socket(site, stranger)
    assert opens_socket(site, site.client(site.address.link))


def test_a_link_becomes_a_cookie_and_leaves_the_address(site):
    token = site.address.link.partition("?")[2]
    answer = site.client().get(f"{site.address}/roster?{token}&hotel=north")
    assert answer.headers["location"] == "/roster?hotel=north"
    assert {"httponly", "samesite=lax"} <= set(answer.headers["set-cookie"].lower().split("; "))


def test_another_site_cannot_use_a_signed_in_browser(site):
    owner = site.client(site.address.link)
    assert not opens_socket(site, owner, origin="http://127.0.0.1:1")
    assert owner.post("sign-out", headers={"Origin": "http://127.0.0.1:1"}).status_code == 403
    assert owner.get("", headers={"Host": "rota.example.com"}).status_code == 400
    site.configure('[dashboard]\nurl = "https://rota.example.com"')
    assert owner.get("", headers={"Host": "rota.example.com"}).status_code == 200
    assert opens_socket(site, owner, origin="https://rota.example.com")
    assert (
        "Secure" in owner.get(site.address.link, headers={"Host": "rota.example.com"}).headers["set-cookie"]
    )
    assert owner.post("sign-out", headers={"Origin": site.address.rstrip("/")}).status_code == 200
    assert owner.get("").status_code == 401


def test_a_new_link_ends_the_old_and_a_slip_makes_none(site):
    first, second = (site.invite("Bo", "--hotel", "north") for _ in range(2))
    assert [site.client().get(link).status_code for link in (first, second)] == [401, 303]
    stored = site.folder / "links.json"
    assert second.partition("=")[2] not in stored.read_text() and stored.stat().st_mode & 0o077 == 0
    assert "Bo: all departments of north; rosters and hours only" in innshift("invite", site.folder).output
    assert "Did you mean" in innshift("invite", site.folder, "Bo", "--hotel", "nort", exit_code=2).output
    assert "front_office" in innshift("invite", site.folder, "Bo", "--department", "x", exit_code=2).output
    innshift("invite", site.folder, "Nobody", "--revoke", exit_code=2)


def unpacked(content):
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return b"".join(name.encode() + unpacked(archive.read(name)) for name in archive.namelist())


def test_one_hotel_s_manager_gets_nothing_of_another_s_and_nothing_once_revoked(site, new_page):
    link, page, received, offered = site.invite("Ana", *NORTH), new_page(), [], set()
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: received.append(frame)))
    page.goto(link)
    for title in browser.PAGES:
        browser.open_from_menu(page, title)
        page.wait_for_function("title => document.title == title", arg=title)
        wait_until_drawn(page, "Ana: all departments of north")
        assert page.get_by_test_id("stException").all_inner_texts() == []
        offered |= {each.get_attribute("href") for each in page.locator("a[download]").all()}
    ana, owner = site.client(link), site.client(site.address.link)
    files = [ana.get(address).raise_for_status().content for address in offered]
    everything = b"".join([*received, *map(unpacked, files)]).lower()
    assert len(files) >= 4 and b"hilde of north" in everything
    assert b"zanzi" not in everything
    assert {owner.get(address).status_code for address in offered} == {404}

    page.goto(f"{site.address}roster?hotel=zanzi")
    wait_until_drawn(page, "no results for the hotel “zanzi”")
    assert b"of zanzi" not in b"".join(received) and page.locator("table").count() == 0

    with page.expect_event("websocket") as opened:
        page.goto(f"{site.address}roster")
    wait_until_drawn(page, "ilde of north")
    with opened.value.expect_event("close"):
        innshift("invite", site.folder, "ana", "--revoke")
    expect(page.locator("h1")).to_have_text("Sign in", timeout=PATIENCE_MS)
    assert {ana.get(address).status_code for address in offered} == {401}


def test_a_proxy_is_believed_only_from_its_address_and_rights_change_under_an_open_page(
    site, new_page, tmp_path
):
    proxy = f'[dashboard.proxy]\naddresses = ["{servers.PROXY_ADDRESS}"]\nwho_header = "X-Forwarded-User"\n'
    rule = '[[access]]\nwho = "Ana"\nhotels = ["{}"]\n'
    site.configure(proxy + rule.format("north"))
    claim = {"X-Forwarded-User": "ana", "X-Forwarded-For": servers.PROXY_ADDRESS}
    assert site.client().get("", headers=claim).status_code == 401
    with servers.proxy(tmp_path, site.address, ["ana", "bo"]) as address:
        as_bo = site.client().get(address, auth=("bo", servers.PASSWORD), headers=claim)
        assert as_bo.status_code == 403 and "signed in as bo" in as_bo.text
        phone = {"width": 390, "height": 800}
        page = new_page(http_credentials={"username": "ana", "password": servers.PASSWORD}, viewport=phone)
        page.goto(f"{address}roster")
        wait_until_drawn(page, "ilde of north")
        offered = page.locator("a[download]").first.get_attribute("href")
        site.configure(proxy + rule.format("zanzi"))
        wait_until_drawn(page, "ilde of zanzi")
        assert site.client().get(address + offered[1:], auth=("ana", servers.PASSWORD)).status_code == 404
        site.configure(proxy + rule.format("zanzi") + "hotel = 1")
        assert site.client().get(address, auth=("ana", servers.PASSWORD)).status_code == 503
        assert site.client(site.address.link).get("").status_code == 200


def test_sign_in_at_a_provider_gives_a_group_its_rights(site, new_page, tmp_path):
    with servers.provider(tmp_path, f"{site.address}sign-in/callback", {"ana": ["north", "x"]}) as issuer:
        site.configure(
            f'[dashboard.oidc]\nissuer = "{issuer}"\nclient_id = "innshift"\nsecret_env = "CLIENT_SECRET"\n'
            'scopes = ["openid"]\n[[access]]\ngroup = "north"\nhotels = ["north"]\nmay = ["post"]'
        )
        page = new_page(viewport={"width": 390, "height": 800}, locale="en")
        page.goto(f"{site.address}roster?department=housekeeping")
        page.locator("#username").fill("ana")
        page.locator("#password").fill(servers.PASSWORD)
        page.locator("#loginbut").click()
        with page.expect_request("**/sign-in/callback?*") as back:
            page.get_by_role("button", name="Continue").click()
        wait_until_drawn(page, "ana@example.com: all departments of north; may post")
        assert page.url == f"{site.address}roster?department=housekeeping"
        editor = page.locator(".panel")  # which only someone who may post is given
        expect(editor).to_contain_text("Hilde of north", timeout=PATIENCE_MS)
        assert site.client().get(back.value.url).status_code == 401  # in a browser that did not ask
        cookies = {each["name"]: each["value"] for each in page.context.cookies(site.address)}
        page.get_by_role("button", name="Sign out").click()
        expect(page.locator("h1")).to_have_text("You are signed out", timeout=PATIENCE_MS)
        with closing(site.client()) as copy:
            copy.cookies.update(cookies)
            assert copy.get("").status_code == 401


def test_an_address_that_the_provider_has_not_verified_names_nobody():
    settings = OidcSettings(issuer="https://id.example.com", client_id="a", secret_env="B")
    with pytest.raises(ValueError, match="not verified"):
        identity_from({"email": "gm@example.com", "email_verified": False}, settings)


def test_a_feed_has_one_person_s_posted_shifts_until_it_is_revoked(site):
    def addresses():
        printed = innshift("feeds", site.folder, "--hotel", "north").stdout
        return {
            row["employee_id"]: "calendar/" + row["address"].rpartition("/")[2]
            for row in csv.DictReader(io.StringIO(printed))
        }

    def shifts(address):
        answer = site.client().get(address).raise_for_status()
        assert "north" in answer.text and not any(word in answer.text for word in ("zanzi", "Hilde", "14.25"))
        events = vobject.readOne(answer.text).contents.get("vevent", [])
        return sorted((each.dtstart.value, each.dtend.value) for each in events)

    first = addresses()
    assert first == addresses() and set(first) == {"northF", "northH"}
    # The hotel's own rows are posted, and Lisbon's winter time is UTC. The proposal is not.
    week = [tuple(datetime(2027, 1, day, hour, tzinfo=UTC) for hour in (7, 15)) for day in range(4, 9)]
    assert shifts(first["northF"]) == week
    proposed = query(
        site.folder,
        "SELECT epoch(starts_at), epoch(ends_at) FROM roster "
        "WHERE plan = 'optimized' AND employee_id = 'northF' ORDER BY ALL",
    )
    innshift("post", site.folder, "--hotel", "north")
    assert [(start.timestamp(), end.timestamp()) for start, end in shifts(first["northF"])] == proposed

    innshift("feeds", site.folder, "--employee", "northF", "--revoke")
    assert [site.client().get(first[who]).status_code for who in ("northF", "northH")] == [404, 200]
    assert addresses()["northF"] != first["northF"]
    assert site.client().get(f"?token={first['northH'][9:-4]}").status_code == 401
