"""A full room: a real server, its board, and phones that move levers and send."""

import random
import re
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass
from math import isclose
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import monotonic, sleep

import pyarrow

from benchmarks.measures import Measure, family_megabytes
from benchmarks.solving import planned
from model.case.presets import carbon_stops
from model.files.loading import DEFAULT_CASE, bundled_case
from model.language.units import figure
from model.service.rooms.reading import read_room
from model.service.rooms.room import Room
from model.service.store.database import Database
from model.service.store.limits import MOST_PARTICIPANTS
from model.service.store.visitors import new_key
from tests.support.server import PATIENCE, Visitor, running_server, visiting

_PHONES, _SECONDS = 60, 120
_ARRIVING, _LONGEST_LOOK = 15, 20  # seconds


@dataclass(frozen=True)
class Sending:
    name: str  # new each time, so that the board shows which it has
    moves: dict[str, float]
    at: float
    was_solved: bool


def _take_part(port: int, code: str, seed: int) -> list[Sending]:
    """Moves a lever or two, looks at the plan until it is proven or patience ends, and sends it."""
    draw, end = random.Random(seed), monotonic() + _SECONDS
    moves: dict[str, float] = {}
    levers: list[tuple[str, str, list[float]]] = [
        ("Carbon price", "carbon_price", sorted(carbon_stops(bundled_case(DEFAULT_CASE)))),
        ("Collection sites", "max_collection", list(range(8, 17))),
    ]
    sent: list[Sending] = []
    sleep(draw.uniform(0, _ARRIVING))
    with visiting(port, "room", f"code={code}") as phone:
        while monotonic() < end or not sent:
            for label, key, stops in draw.sample(levers, draw.randint(1, 2)):
                moves[key] = draw.choice(stops)
                phone.run(label, [figure(moves[key], 12)])
                phone.watch(draw.uniform(1, 4))
            was_solved = phone.watch(_LONGEST_LOOK, lambda: "Being checked" not in phone.text)
            phone.run("Your name", name := f"Group {seed} try {len(sent)}")
            sent.append(Sending(name, dict(moves), monotonic(), was_solved))
            phone.run("Send to the room")
            if f"Sent as “{name}”" not in phone.text:
                raise RuntimeError("An entry was not acknowledged")
            phone.watch(draw.uniform(5, 20))
    return sent


def _worked_out(board: Visitor) -> list[str]:
    tables = [e.dataframe.arrow_data.data for e in board.elements if e.HasField("dataframe")]
    rows = [row for table in tables for row in pyarrow.ipc.open_stream(table).read_all().to_pylist()]
    return [row["Name"] for row in rows if row["Status"] != "Being worked out"]


def _is_right(room: Room, last: Sending) -> bool:
    entry = next((entry for entry in room.round.entries if entry.name == last.name), None)
    plan = planned(room.case, room.round.scenario(last.moves))
    point = (plan.balance.extra_cost, plan.balance.net_emissions_t or 0, plan.balance.collected_share)
    return bool(
        entry and entry.point and all(isclose(a, b, rel_tol=1e-5) for a, b in zip(entry.point, point, strict=True))
    )


def sixty_phones() -> Iterator[Measure]:
    shown: dict[str, float] = {}
    peak = 0.0
    with TemporaryDirectory() as home, ThreadPoolExecutor(_PHONES) as threads:
        with running_server(home=Path(home)) as (port, server), visiting(port, "room") as board:
            board.run("Start a room")
            [code] = re.findall(r"code=(\w+)", board.text)
            phones = [threads.submit(_take_part, port, code, seed) for seed in range(_PHONES)]
            deadline = monotonic() + _SECONDS + 2 * PATIENCE
            while (wait(phones, 0).not_done or len(_worked_out(board)) < _PHONES) and monotonic() < deadline:
                board.watch(0.001)
                shown = dict.fromkeys(_worked_out(board), monotonic()) | shown
                peak = max(peak, family_megabytes(server))
        found = read_room(Database(Path(home)), code)
    faults = [phone.exception() for phone in phones if phone.exception()]
    sent = [phone.result() for phone in phones if not phone.exception()]
    wrong = sum(not (found and _is_right(found[0], own[-1])) for own in sent)
    solved = [one for own in sent for one in own if one.was_solved]
    waits = [shown.get(one.name, float("inf")) - one.at for one in solved]
    detail = f"{sum(map(len, sent))} sendings {faults or ''}"
    yield Measure("60 phones: errors, and entries lost or wrong", len(faults) + wrong, 0, detail=detail)
    yield Measure("60 phones: peak memory of server and workers, GB", peak / 1000, 2)
    detail = f"{len(waits)} sendings, worst {max(waits):.1f} s"
    yield Measure("60 phones: a solved entry to the board, median s", median(waits), 3, detail=detail)


# The usual limit on a Mac, which the server has to raise.
_UNDER_A_LOW_LIMIT = """
import os, resource, sys
resource.setrlimit(resource.RLIMIT_NOFILE, (256, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
os.execv(sys.executable, [sys.executable, "-m", "model", "app", *sys.argv[1:]])
"""


def full_room() -> Iterator[Measure]:
    """As many phones as a room takes join one by one. Then each reloads and sends, while the others stay connected."""
    keys, faults = [new_key() for _ in range(MOST_PARTICIPANTS)], 0
    command = [sys.executable, "-c", _UNDER_A_LOW_LIMIT]
    with TemporaryDirectory() as home, ExitStack() as stack:
        port, server = stack.enter_context(running_server(command, home=Path(home)))
        board = stack.enter_context(visiting(port, "room"))
        board.run("Start a room")
        [code] = re.findall(r"code=(\w+)", board.text)
        tabs = [stack.enter_context(ExitStack()) for _ in keys]
        for key, tab in zip(keys, tabs, strict=True):
            tab.enter_context(visiting(port, "room", f"code={code}", key))
        files = server.num_fds()
        for number, (key, tab) in enumerate(zip(keys, tabs, strict=True)):
            tab.close()
            phone = tab.enter_context(visiting(port, "room", f"code={code}", key))
            phone.run("Your name", name := f"Group {number}")
            phone.run("Send to the room")
            faults += f"Sent as “{name}”" not in phone.text
            files = max(files, server.num_fds())
        found, memory = read_room(Database(Path(home)), code), family_megabytes(server)
    lost = len(keys) - len(found[0].round.entries if found else ())
    detail = f"{files} open files, {memory / 1000:.2f} GB"
    yield Measure(f"{len(keys)} phones with a reload each: entries refused or lost", faults + lost, 0, detail=detail)
