"""How phones get into a room: its QR code, and letting their network in."""

import html
from urllib.parse import urlencode

import segno
import streamlit as st

from model.language.i18n import Text, _
from model.service.open_files import most_phones
from model.service.rooms.addresses import EVERY_ADDRESS, network_hosts
from model.service.rooms.room import Room
from ui.server.doors import doors
from ui.session.address import addresses_for_others, may_open_doors, page_address
from ui.session.visit import visit
from ui.widgets.text import md, note, say

_PLACE = "doors"
_NO_NETWORK = Text("This computer is on no network. Connect it to the phones' Wi-Fi, and reload this page.")


def show_joining(room: Room) -> None:
    if room.is_closed:
        say(_("This room is closed."))
    else:
        _show_code(room)
    if doors.hosts and may_open_doors():
        st.button(_("Shut the network out again"), on_click=_close_doors, type="tertiary", icon=":material/lock:")


def _show_code(room: Room) -> None:
    addresses = addresses_for_others()
    page, shown = next(iter(addresses), page_address()), st.container(gap="xxsmall")
    if not addresses:
        with shown:
            _show_way_in()
    elif len(addresses) > 1:
        page = st.selectbox(
            _("If phones cannot connect, try another address"),
            list(addresses),
            format_func=lambda address: " · ".join(filter(None, (addresses[address], address.split("/")[2]))),
        )
    address = f"{page}?{urlencode({'code': room.code})}"
    picture = segno.make(address, micro=False).png_data_uri(scale=12, border=3)
    alt = html.escape(_("QR code of the address below"))
    code = f'<img class="join-code" src="{picture}" alt="{alt}">' if addresses else ""
    shown.html(f'{code}<p class="join-address">{html.escape(address)}</p>')
    if addresses and doors.hosts and network_hosts().keys() - doors.hosts and may_open_doors():
        st.button(_("Let in this computer's other network too"), on_click=_open_doors, type="tertiary", wrap=True)
    if (phones := most_phones()) is not None:
        warning = _(
            "This computer's limit on open files leaves room for about {count} phones, and pvloop could not raise it. "
            "Ask people to share phones, or have the limit (ulimit -n) raised to 2,000.",
            count=phones,
        )
        st.warning(md(warning))


def _show_way_in() -> None:
    if st.get_option("server.address") in EVERY_ADDRESS:
        st.warning(md(_NO_NETWORK))
    elif not may_open_doors():
        problem = _(
            "Phones cannot reach this server. Join their network, stop pvloop, and start it with the line below. "
            "The room is kept."
        )
        st.warning(f"{md(problem)}\n\n`python -m model app --host 0.0.0.0`")
    else:
        warning = _(
            "Phones cannot reach this computer yet. If you let them in, anyone on its network can open pvloop, with "
            "no password, and can read what is sent. Do this only on a network that you trust."
        )
        st.warning(md(warning))
        st.button(_("Let this network in"), on_click=_open_doors, type="primary")
        note(_("It lasts until pvloop stops. If the firewall asks, allow it."))
        for fault in visit().told(_PLACE):
            st.warning(md(fault))


def _open_doors() -> None:
    if may_open_doors():
        doors.open(hosts := network_hosts(), st.get_option("server.port"))
        if not hosts.keys() & doors.hosts:
            taken = Text("Another program holds this port on the network. Stop it, or start pvloop on another --port.")
            visit().tell(_PLACE, taken if hosts else _NO_NETWORK)


def _close_doors() -> None:
    if may_open_doors():
        doors.close()
