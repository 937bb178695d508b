"""The address by which a phone can reach this server. Each is that of the app's first page."""

import ipaddress
import os
from collections.abc import Iterable
from urllib.parse import SplitResult, urlsplit

from pbpviz.errors import InputError

VARIABLE = "PBPVIZ_PUBLIC_URL"
EVERY_ADDRESS = (None, "", "0.0.0.0", "::")
LONGEST_ADDRESS = 200  # A longer one makes a QR code too fine to read across a room.


def is_local(host: str | None) -> bool:
    """Whether it leads only to the computer on which it is typed."""
    if host is None or host in EVERY_ADDRESS:
        return True
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


def configured_address() -> str:
    return os.environ.get(VARIABLE, "").strip()


def own_address(page_url: str) -> str:
    """As the lecturer's browser has it, so with any prefix that a proxy strips."""
    page = urlsplit(page_url)
    return _origin_of(page) + _prefix_of(page)


def public_address(written: str, page_url: str = "") -> str:
    """If no path is written, it is that of the lecturer's page."""
    written = written.strip()
    try:
        parts = urlsplit(written if "://" in written else f"http://{written}")
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound or " " in written or not written.isprintable():
        raise InputError(
            "The public address must be a web address, such as http://192.168.1.20:8080 or "
            "https://stats.example.edu/pbp."
        )
    if len(written.encode()) > LONGEST_ADDRESS:
        raise InputError(f"The public address may have {LONGEST_ADDRESS} characters.")
    return _origin_of(parts) + _prefix_of(parts if parts.path.strip("/") else urlsplit(page_url))


def is_proxied(page_url: str, port: int, headers: Iterable[str]) -> bool:
    page = urlsplit(page_url)
    is_forwarded = any("forwarded" in name.lower() for name in headers)
    return is_forwarded or (page.port or (443 if page.scheme == "https" else 80)) != port


def likely_addresses(
    page_url: str, listens_on: str | None, hosts: Iterable[str], is_behind_proxy: bool
) -> list[str]:
    """They keep the page's own port, so that none leads round a proxy and its login."""
    page = urlsplit(page_url)
    if not is_local(page.hostname):
        return [own_address(page_url)]
    if not is_behind_proxy and listens_on not in EVERY_ADDRESS:
        hosts = [] if is_local(listens_on) else [str(listens_on)]
    port = f":{page.port}" if page.port else ""
    bracketed = (f"[{host}]" if ":" in host else host for host in hosts)
    return [f"{page.scheme}://{host}{port}{_prefix_of(page)}" for host in bracketed]


def _origin_of(page: SplitResult) -> str:
    """Without any password that was typed into the address."""
    return f"{page.scheme}://{page.netloc.rpartition('@')[2]}"


def _prefix_of(page: SplitResult) -> str:
    return page.path.rstrip("/").removesuffix("/class")
