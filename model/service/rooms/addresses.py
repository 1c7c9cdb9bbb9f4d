"""Where the phones on this computer's network can reach the server."""

import socket
from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import urlsplit

import psutil

_EVERY_ADDRESS = (None, "", "0.0.0.0", "::")


def is_loopback(host: str | None) -> bool:
    with suppress(ValueError):
        return ip_address(host or "").is_loopback or ip_address(host or "").is_unspecified
    return (host or "localhost").rpartition(".")[2] == "localhost"


def network_hosts() -> list[str]:
    """This computer's IPv4 addresses. A home network's or a hotspot's comes before that of a VPN or a container."""
    up = {name for name, stats in psutil.net_if_stats().items() if stats.isup}
    hosts = {
        one.address
        for name, addresses in psutil.net_if_addrs().items()
        for one in addresses
        if name in up and one.family == socket.AF_INET and not is_loopback(one.address)
    }
    usual = ("192.168.", "172.20.10.", "10.")
    return sorted(hosts, key=lambda host: ([not host.startswith(start) for start in usual], host))


def reachable_addresses(page: str, listening_on: str | None) -> list[str]:
    """The address of this page for other devices, the likeliest first. Empty if they cannot reach it."""
    parts = urlsplit(page)
    if not is_loopback(parts.hostname):
        return [page]
    hosts = network_hosts() if listening_on in _EVERY_ADDRESS else [] if is_loopback(listening_on) else [listening_on]
    return [parts._replace(netloc=f"{host}:{parts.port}" if parts.port else str(host)).geturl() for host in hosts]
