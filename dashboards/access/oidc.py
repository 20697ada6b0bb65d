"""Sign-in at the company's OpenID Connect provider: the code flow with PKCE, all of it Authlib's."""

import logging
import os
import warnings
from typing import Any

from starlette.requests import Request
from starlette.responses import Response

from dashboards import blocks
from dashboards.access.answers import plain_page, signed_in
from dashboards.access.identity import Doorkeeper, Identity
from schemas.errors import SettingsError
from schemas.settings.access import OidcSettings

SIGN_IN, CALLBACK = "/sign-in", "/sign-in/callback"
_LOG = logging.getLogger(__name__)


def client_secret(settings: OidcSettings) -> str:
    if not (secret := os.environ.get(settings.secret_env)):
        raise SettingsError(f"dashboard.oidc.secret_env names {settings.secret_env}, which is not set.")
    return secret


def _provider(settings: OidcSettings) -> Any:
    with warnings.catch_warnings(record=True):  # it would rather have httpx2, which users cannot act on
        from authlib.integrations.starlette_client import OAuth

    return OAuth().register(
        "provider",
        client_id=settings.client_id,
        client_secret=client_secret(settings),
        server_metadata_url=f"{settings.issuer}/.well-known/openid-configuration",
        client_kwargs={"scope": " ".join(settings.scopes), "code_challenge_method": "S256", "timeout": 20},
    )


async def sign_in(request: Request) -> Response:
    """Sends the browser to the provider, and takes it back from there."""
    keeper: Doorkeeper = request.state.keeper
    if not (settings := keeper.dashboard.oidc):
        return plain_page(404, "There is no company sign-in here", "Open the link that you were given.")
    try:
        provider = _provider(settings)
        if request.url.path == SIGN_IN:
            request.session["then"] = request.query_params.get("then", "")[:1000]
            here = keeper.dashboard.url or str(request.base_url).rstrip("/")
            redirect: Response = await provider.authorize_redirect(request, here + CALLBACK)
            return redirect
        identity = identity_from(await _claims(provider, request, settings), settings)
    except Exception as error:  # of the network, the protocol or the token: none lets anyone in
        _LOG.warning("A sign-in failed: %r", error)
        again = blocks.link("Try again", SIGN_IN)
        return plain_page(401, "The sign-in failed", "The cause is in the dashboard's log.", again)
    token = keeper.begin_session(identity, settings.session_hours)
    return signed_in(keeper, request, token, settings.session_hours * 3600, request.session.pop("then", ""))


async def _claims(provider: Any, request: Request, settings: OidcSettings) -> dict[str, Any]:
    """Those of the checked ID token. Some providers keep the rest at their userinfo address."""
    token = await provider.authorize_access_token(request)
    if "id_token" not in token:
        raise ValueError("The provider gave no ID token. Its scopes must include openid.")
    claims = dict(token["userinfo"])
    is_whole = {settings.who_claim, settings.groups_claim} <= claims.keys()
    if not is_whole and provider.server_metadata.get("userinfo_endpoint"):
        further = await provider.userinfo(token=token)
        return {**further, **claims} if further["sub"] == claims["sub"] else claims
    return claims


def identity_from(claims: dict[str, Any], settings: OidcSettings) -> Identity:
    if not isinstance(who := claims.get(settings.who_claim), str) or not who:
        raise ValueError(f"The provider gave no {settings.who_claim}, only {', '.join(sorted(claims))}.")
    if settings.who_claim == "email" and claims.get("email_verified") in (False, "false"):
        raise ValueError(f"The provider has not verified the address {who}.")
    groups = claims.get(settings.groups_claim) or []
    return Identity(who, frozenset(map(str, groups if isinstance(groups, list) else [groups])))
