"""Where the phones on this computer's network can reach the server."""

import re
import socket
from collections.abc import Mapping
from contextlib import suppress
from ipaddress import ip_address, ip_network
from urllib.parse import urlsplit

import psutil

LOOPBACK = "127.0.0.1"
EVERY_ADDRESS = (None, "", "0.0.0.0", "::")
_VIRTUAL_NAMES = re.compile(
    r"virtual|vbox|vmware|vmnet|vethernet|wsl|docker|tailscale|zerotier|vpn|wireguard|"
    r"^(br-|veth|virbr|lxc|lxd|cni|podman|u?tun|tap|wg|zt)",
    re.IGNORECASE,
)
_VIRTUAL_NETWORKS = tuple(map(ip_network, ("192.168.56.0/24", "100.64.0.0/10")))  # VirtualBox's and Tailscale's
_WIRELESS_NAMES = re.compile(r"^(wl|wi-?fi|en0$|无线)", re.IGNORECASE)


def is_loopback(host: str | None) -> bool:
    with suppress(ValueError):
        return ip_address(host or "").is_loopback or ip_address(host or "").is_unspecified
    return (host or "localhost").rpartition(".")[2] == "localhost"


def own_host(listening_on: str | None) -> str:
    """The one name for the server on its own computer. A browser keeps its cookie, and so its work, by that name."""
    return LOOPBACK if listening_on in EVERY_ADDRESS else str(listening_on)


def is_own_browser(client: str | None, headers: Mapping[str, str]) -> bool:
    """Whether a connection comes from a browser on this computer, and not through a proxy or from another site."""
    named = {name.lower(): value for name, value in headers.items()}
    if any(name in ("forwarded", "via", "x-real-ip") or name.startswith("x-forwarded-") for name in named):
        return False
    with suppress(ValueError):
        host, origin = urlsplit(f"//{named.get('host', '')}"), urlsplit(named.get("origin", ""))
        return bool(host.hostname) and origin.netloc == host.netloc and all(map(is_loopback, (client, host.hostname)))
    return False


def network_hosts() -> dict[str, str]:
    """This computer's IPv4 addresses, each with its adapter's name. The likeliest to reach a phone come first."""
    up = {name for name, stats in psutil.net_if_stats().items() if stats.isup}
    hosts = {
        one.address: name
        for name, addresses in psutil.net_if_addrs().items()
        for one in addresses
        if name in up and one.family == socket.AF_INET and not is_loopback(one.address)
    }
    return dict(sorted(hosts.items(), key=lambda item: _doubts(*item)))


def _doubts(host: str, adapter: str) -> tuple[object, ...]:
    address = ip_address(host)
    is_virtual = bool(_VIRTUAL_NAMES.search(adapter)) or any(address in network for network in _VIRTUAL_NETWORKS)
    return address.is_link_local, is_virtual, not _WIRELESS_NAMES.search(adapter), not address.is_private, address


def served_hosts(listening_on: str | None) -> dict[str, str]:
    """Those of this computer's addresses on which a server that was started like this answers."""
    if listening_on in EVERY_ADDRESS:
        return network_hosts()
    return {} if is_loopback(listening_on) else {str(listening_on): ""}


def reachable_addresses(page: str, hosts: Mapping[str, str]) -> dict[str, str]:
    """This page's addresses for other devices, each with its adapter's name, the likeliest first. It may be empty."""
    parts = urlsplit(page)
    port, name = f":{parts.port}" if parts.port else "", parts.hostname or ""
    by_number = {
        parts._replace(netloc=(f"[{host}]" if ":" in host else host) + port).geturl(): adapter
        for host, adapter in hosts.items()
    }
    if is_loopback(name):
        return by_number
    is_computers_name = name.endswith(".local") or not re.search("[.:]", name)  # which phones often cannot look up
    if is_computers_name:
        return by_number | {page: ""}
    return {page: ""} | (by_number if name in hosts else {})
