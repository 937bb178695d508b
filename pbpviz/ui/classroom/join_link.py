"""The address by which a phone on the class's network can reach this server."""

import ipaddress
import socket
from collections.abc import Iterable
from urllib.parse import SplitResult, urlsplit

import psutil

EVERY_ADDRESS = (None, "", "0.0.0.0", "::")
# Containers, virtual machines and tunnels have addresses that no phone can reach.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "tun", "utun", "wg", "tailscale")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


def network_hosts() -> list[str]:
    """This machine's addresses, likeliest first. It asks the system, and sends nothing."""
    is_up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (name.lower().startswith(_VIRTUAL), entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in is_up and entry.family == socket.AF_INET
        and not (is_loopback(entry.address) or ipaddress.ip_address(entry.address).is_link_local)
    ]  # fmt: skip
    return [address for _, address in sorted(found, key=lambda pair: pair[0])]


def origins(page_url: str, listens_on: str | None, port: int, hosts: Iterable[str]) -> list[str]:
    """Those that others can reach, which is none for a server that is only on localhost."""
    page = urlsplit(page_url)
    if page.hostname and not is_loopback(page.hostname) and page.hostname not in EVERY_ADDRESS:
        return [origin_of(page)]  # The lecturer came over the network, perhaps through a proxy.
    if listens_on not in EVERY_ADDRESS:
        hosts = [] if is_loopback(str(listens_on)) else [str(listens_on)]
    return [f"{page.scheme or 'http'}://{host}:{port}" for host in hosts]


def origin_of(page: SplitResult) -> str:
    """Without any password that was typed into the address."""
    return f"{page.scheme}://{page.netloc.rpartition('@')[2]}"
