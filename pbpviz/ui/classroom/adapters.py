"""This computer's addresses on its networks, with those that a phone can reach first."""

import ipaddress
import re
import socket

import psutil

# Containers, virtual machines and tunnels, as Linux, macOS and Windows name them.
_VIRTUAL_NAME = re.compile(
    r"^(br-|bridge\d|veth|virbr|vnic|lx[cd]br|cni|podman|u?tun|tap|wg|zt|ppp|ipsec)"
    r"|docker|vmnet|vmware|vbox|virtual|host-only|hyper-v|wsl|parallels|loopback|bluetooth"
    r"|connection\*|vpn|tailscale|zerotier|wireguard|hamachi|nordlynx|anyconnect",
    re.IGNORECASE,
)
# Windows may call one just "Ethernet 2". These begin the hardware addresses of the host's side of
# VirtualBox, VMware, Parallels, Hyper-V, TAP and AnyConnect.
_VIRTUAL_HARDWARE = ("0a0027", "005056c0", "001c420000", "00155d", "00ff", "00059a")
_VIRTUALBOX_HOST = "192.168.56.1"
_WIRELESS_NAME = re.compile(r"^wl|wi-?fi|wireless", re.IGNORECASE)


def network_hosts() -> list[str]:
    """It asks the system, and sends nothing."""
    is_up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    ranked = []
    for name, entries in psutil.net_if_addrs().items():
        hardware = next((entry.address for entry in entries if entry.family == psutil.AF_LINK), "")
        for entry in entries:
            if name in is_up and entry.family == socket.AF_INET:
                host = ipaddress.ip_address(entry.address)
                if not (host.is_loopback or host.is_link_local):
                    ranked.append((_doubts(name, hardware, entry.address), entry.address))
    return [host for _, host in sorted(ranked, key=lambda pair: pair[0])]


def _doubts(name: str, hardware: str, host: str) -> tuple[bool, bool, bool]:
    """The gravest first. A computer that is number 1 on a network has usually made it itself."""
    is_virtual = (
        bool(_VIRTUAL_NAME.search(name))
        or re.sub("[:-]", "", hardware.lower()).startswith(_VIRTUAL_HARDWARE)
        or host == _VIRTUALBOX_HOST
    )
    return is_virtual, host.endswith(".1"), not _WIRELESS_NAME.search(name)
