"""What a server needs of its computer: an address that phones reach, enough open files, and a clean end."""

import os
import socket
import subprocess
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import psutil
import pytest

from model.cli.dashboard import wait_for
from model.service import workers
from model.service.rooms import addresses
from tests.support.paths import ROOT

WIFI = "http://192.168.1.7:8501/room"


@pytest.mark.parametrize(
    ("page", "listening_on", "reachable"),
    [
        ("http://localhost:8501/room", "127.0.0.1", []),
        ("http://[::1]:8501/room", "localhost", []),
        ("http://localhost:8501/room", "0.0.0.0", [WIFI]),
        ("http://127.0.0.1:8501/room", "10.0.0.2", ["http://10.0.0.2:8501/room"]),
        ("https://plans.example/room", "127.0.0.1", ["https://plans.example/room"]),
        ("https://plans.example/room", "0.0.0.0", ["https://plans.example/room"]),
        ("http://laptop:8501/room", "0.0.0.0", [WIFI, "http://laptop:8501/room"]),
        ("http://laptop.local:8501/room", "0.0.0.0", [WIFI, "http://laptop.local:8501/room"]),
    ],
)
def test_the_address_is_one_that_a_phone_can_reach(monkeypatch, page, listening_on, reachable):
    monkeypatch.setattr(addresses, "network_hosts", lambda: {"192.168.1.7": "Wi-Fi"})
    assert list(addresses.reachable_addresses(page, addresses.served_hosts(listening_on))) == reachable


def test_real_adapters_come_before_virtual_ones_and_link_local_addresses(monkeypatch):
    hosts = {
        "Ethernet 3": "169.254.3.4",
        "Ethernet 2": "192.168.56.1",
        "VMware Network Adapter VMnet8": "192.168.80.1",
        "docker0": "172.17.0.1",
        "tailscale0": "100.101.1.2",
        "Ethernet": "10.4.0.9",
        "WLAN": "172.25.0.8",
        "lo": "127.0.0.1",
    }
    found = {name: [SimpleNamespace(family=socket.AF_INET, address=host)] for name, host in hosts.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: found)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: dict.fromkeys(hosts, SimpleNamespace(isup=True)))
    order = list(addresses.network_hosts().values())
    assert order[:2] == ["WLAN", "Ethernet"] and order[-1] == "Ethernet 3" and "lo" not in order


def test_the_facilitator_is_one_visitor_however_the_server_is_started():
    assert {addresses.own_host(host) for host in ("127.0.0.1", "0.0.0.0", "::", None)} == {"127.0.0.1"}


@pytest.mark.parametrize(
    ("client", "headers", "is_own"),
    [
        (None, {}, True),
        ("192.168.1.9", {}, False),
        (None, {"X-Forwarded-For": "192.168.1.9"}, False),
        (None, {"Origin": "https://plans.example"}, False),
        (None, {"Origin": "http://plans.example:8501", "Host": "plans.example:8501"}, False),
        (None, {"Origin": "", "Host": ""}, False),
    ],
)
def test_only_a_browser_on_the_servers_computer_counts_as_its_own(client, headers, is_own):
    usual = {"Host": "127.0.0.1:8501", "Origin": "http://127.0.0.1:8501"}
    assert addresses.is_own_browser(client, usual | headers) is is_own


UNDER_A_LIMIT = """
import resource, sys
from model.service.open_files import most_phones, raise_open_files
resource.setrlimit(resource.RLIMIT_NOFILE, (256, 2000))
before = most_phones()
raise_open_files()
raised = most_phones()
resource.setrlimit(resource.RLIMIT_NOFILE, (256, 480))
raise_open_files()
print(before, raised, most_phones())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit")
def test_the_limit_on_open_files_is_raised_or_else_told():
    printed = subprocess.check_output([sys.executable, "-c", UNDER_A_LIMIT], cwd=ROOT, encoding="utf-8")
    assert printed.split() == ["28", "None", "60"]


def test_on_windows_workers_get_a_lower_priority_class(monkeypatch):
    windows = Mock(IDLE_PRIORITY_CLASS="idle", BELOW_NORMAL_PRIORITY_CLASS="below")
    monkeypatch.delattr(os, "nice", raising=False)
    monkeypatch.setattr(workers, "psutil", windows)
    for niceness in (0, 2, 15):
        workers.lower_priority(niceness)
    assert [call.args for call in windows.Process().nice.call_args_list] == [("below",), ("idle",)]


@pytest.mark.parametrize("presses", [1, 2])
def test_only_a_second_ctrl_c_cuts_the_server_short(presses):
    server = Mock(wait=Mock(side_effect=[*[KeyboardInterrupt] * presses, 0]))
    assert wait_for(server) == 0 and server.kill.called == (presses == 2)
