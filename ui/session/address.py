"""This page's address, here and for other devices."""

from urllib.parse import urlsplit

import streamlit as st

from model.service.rooms.addresses import (
    is_loopback,
    is_own_browser,
    network_hosts,
    reachable_addresses,
    served_hosts,
)
from ui.server.doors import doors

PAGE_PATH = "page path"  # in the session's state


def page_address() -> str:
    """Streamlit's own cuts off any ending that is a page's name, such as the "room" of "classroom"."""
    given, origin = st.context.url or "", st.context.headers.get("origin")
    base, page = st.get_option("server.baseUrlPath").strip("/"), st.session_state.get(PAGE_PATH, "")
    has_proxys_prefix = not base and urlsplit(given).path.strip("/") != page
    return given if has_proxys_prefix or not origin else "/".join(filter(None, (origin, base, page)))


def addresses_for_others() -> dict[str, str]:
    """Each with its adapter's name, the likeliest first. Empty if no other device can reach the server."""
    hosts = served_hosts(st.get_option("server.address"))
    if doors.hosts:
        hosts = {host: adapter for host, adapter in network_hosts().items() if host in doors.hosts}
    return reachable_addresses(page_address(), hosts)


def may_open_doors() -> bool:
    """Only for a browser on the server's own computer, and only if the server listens for that computer alone."""
    return (
        doors.can_open
        and not served_hosts(st.get_option("server.address"))
        and is_loopback(urlsplit(st.context.url or "").hostname)
        and is_own_browser(st.context.ip_address, st.context.headers)
    )
