"""How people sign in to the dashboard, and what each may see and do there."""

from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, IPvAnyNetwork, field_validator, model_validator

from schemas.settings.base import Section

Right = Literal["see_pay", "post"]
LOOPBACK = ("127.0.0.1", "localhost", "::1")


class Grant(Section):
    """Some departments of some hotels, and what may be done there beyond looking at rosters and hours."""

    hotels: tuple[str, ...] | None = Field(default=None, min_length=1)
    """The ids of the hotels that they see. Unset, all."""
    departments: tuple[str, ...] | None = Field(default=None, min_length=1)
    """The departments that they see in those hotels. Unset, all."""
    may: tuple[Right, ...] = ()
    """`"see_pay"` shows money. `"post"` lets them post rosters, and shows why someone is absent."""


class AccessRule(Grant):
    who: str | None = Field(default=None, min_length=1)
    """One person, as the sign-in provider or the proxy names them. Case does not matter."""
    group: str | None = Field(default=None, min_length=1)
    """Or everyone in this group of the provider or the proxy."""

    @model_validator(mode="after")
    def _names_someone(self) -> Self:
        if (self.who is None) == (self.group is None):
            raise ValueError("give either who or group")
        return self


class OidcSettings(Section):
    issuer: str
    """The provider's address, without `/.well-known/openid-configuration`."""
    client_id: str
    """The id under which the dashboard is registered there."""
    secret_env: str
    """The environment variable that holds the client's secret."""
    scopes: tuple[str, ...] = ("openid", "email", "profile")
    """What to ask the provider for. Some give groups only for a scope of that name."""
    who_claim: str = "email"
    """The claim that `who` is compared with. It must be one that people cannot choose for themselves."""
    groups_claim: str = "groups"
    """The claim that `group` is compared with."""
    session_hours: float = Field(default=10, gt=0, le=720)
    """How long a sign-in lasts before the provider is asked again."""

    @field_validator("issuer")
    @classmethod
    def _is_protected(cls, issuer: str) -> str:
        parts = urlsplit(issuer)
        if not (parts.scheme == "https" and parts.hostname) and parts.hostname not in LOOPBACK:
            raise ValueError("write an address that begins with https://")
        return issuer.rstrip("/")


def _not_everyone(network: IPvAnyNetwork) -> IPvAnyNetwork:
    if str(network).endswith("/0"):
        raise ValueError("that would let any machine say who is asking. List the proxy's own address")
    return network


class ProxySettings(Section):
    addresses: tuple[Annotated[IPvAnyNetwork, AfterValidator(_not_everyone)], ...] = Field(min_length=1)
    """The addresses or networks that the proxy connects from. The headers of any other are ignored."""
    who_header: str = Field(min_length=1)
    """The header in which the proxy names the person, such as `"X-Forwarded-Email"`."""
    groups_header: str | None = None
    """The header in which it lists their groups, between commas."""


class DashboardSettings(Section):
    url: str | None = None
    """The address at which people reach the dashboard, such as `"https://rota.example.com"`.
    Links are printed with it, and its host name is let in."""
    oidc: OidcSettings | None = None
    proxy: ProxySettings | None = None

    @field_validator("url")
    @classmethod
    def _is_an_origin(cls, url: str) -> str:
        parts = urlsplit(url.lower())
        if (
            parts.scheme not in ("http", "https")
            or not parts.hostname
            or parts.path.strip("/")
            or parts.query
        ):
            raise ValueError('write an address with no path, such as "https://rota.example.com"')
        usual_port = ":443" if parts.scheme == "https" else ":80"
        return f"{parts.scheme}://{parts.netloc.removesuffix(usual_port)}"


class AccessSettings(Section):
    dashboard: DashboardSettings = Field(default=DashboardSettings(), exclude=True, repr=False)
    access: tuple[AccessRule, ...] = Field(default=(), exclude=True, repr=False)
