"""Keeps the user's proxy away from a Prefect server on loopback, and in use for the webhook."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass_environment  # type: ignore[attr-defined]

_EXEMPT_BY_USER = "INNSHIFT_NO_PROXY"  # a variable, so that the runs that `serve` starts have it too


@contextmanager
def without_proxies() -> Iterator[None]:
    """Switches off the environment's proxies within the block.

    Exempting loopback is not enough: httpx refuses to start beside a proxy that it cannot use.
    """
    before = os.environ.get("no_proxy")
    os.environ.update({_EXEMPT_BY_USER: getproxies().get("no", ""), "no_proxy": "*"})
    try:
        yield
    finally:
        del os.environ[_EXEMPT_BY_USER], os.environ["no_proxy"]
        if before is not None:
            os.environ["no_proxy"] = before


def proxy_for(url: str) -> str | None:
    proxies, address = getproxies(), urlsplit(url)
    exempt = os.environ.get(_EXEMPT_BY_USER, proxies.get("no", ""))
    proxy = proxies.get(address.scheme) or proxies.get("all")
    if not proxy or proxy_bypass_environment(address.netloc.rpartition("@")[2], {"no": exempt}):
        return None
    return proxy.replace("socks://", "socks5://") if "://" in proxy else f"http://{proxy}"
