"""A real server under one visitor, then under a crowd of them, and after a restart."""

import random
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from math import inf
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import monotonic, sleep
from urllib.request import ProxyHandler, build_opener

from benchmarks.measures import Measure, family_megabytes, timed
from benchmarks.solving import planned
from model import load_case
from model.language.units import Amount
from tests.support.server import running_server, visiting

_VISITORS, _ROOM_SECONDS, _SCENARIOS = 20, 120, 500
_PAGES = ("", "policy", "forecast", "tradeoff", "uncertainty")
_WRITING_SECONDS = 2


def slider_move() -> Iterator[Measure]:
    moves, reruns = [], []
    with running_server() as (port, _), visiting(port) as visitor:
        for percent in range(99, 74, -1):
            visitor.watch()
            reruns.append(timed(visitor.run))
            moves.append(timed(visitor.run, "τ", percent))
            visitor.figure("Collected")  # fails unless a plan is on the page
    move, rerun = median(moves), median(reruns)
    yield Measure("Slider move to a plan over an idle rerun", move / rerun, 2, detail=f"{move:.2f} s, {rerun:.2f} s")


def _move_sliders(port: int, seed: int) -> tuple[dict[str, float], str, list[float]]:
    """Its last settings, the proven saving on its page, and how long each move took."""
    draw, waits = random.Random(seed), []
    rates = {"τ": 1.0, "α": 0.85, "β": 0.8}
    with visiting(port) as visitor:
        end = monotonic() + _ROOM_SECONDS
        while monotonic() < end:
            symbol, percent = draw.choice(list(rates)), draw.randint(50, 100)
            rates[symbol] = percent / 100
            waits.append(timed(visitor.run, symbol, percent))
            if visitor.figure("Collected") != f"{rates['τ']:.0%}":
                raise RuntimeError("A visitor was shown a plan for other settings")
            next_move = monotonic() + draw.uniform(2, 8)
            visitor.watch(next_move - monotonic())
            sleep(max(0, next_move - monotonic()))
        if not visitor.watch():
            raise RuntimeError("A proof never came")
        keys = ("collection_rate", "dismantling_rate", "remanufacturing_rate")
        return dict(zip(keys, rates.values(), strict=True)), visitor.figure("Saving against no recycling"), waits


def crowd() -> Iterator[Measure]:
    case, peak = load_case("shandong"), 0.0
    with running_server() as (port, server), ThreadPoolExecutor(_VISITORS) as threads:
        visits = [threads.submit(_move_sliders, port, seed) for seed in range(_VISITORS)]
        while wait(visits, 1).not_done:
            peak = max(peak, family_megabytes(server))
    faults = [visit.exception() for visit in visits if visit.exception()]
    ended = [visit.result() for visit in visits if not visit.exception()]
    wrong = sum(
        shown != str(Amount(-planned(case, case.scenario(rates)).balance.extra_cost, "CNY"))
        for rates, shown, _ in ended
    )
    waits = sorted(seconds for _, _, times in ended for seconds in times) or [0.0]
    detail = f"{len(waits)} moves, median {median(waits):.1f} s, longest {waits[-1]:.1f} s {faults or ''}"
    yield Measure("20 visitors: errors, hangs and wrong results", len(faults) + wrong, 0, detail=detail)
    yield Measure("20 visitors: peak memory of server and workers, GB", peak / 1000, 1.5)


def level_memory() -> Iterator[Measure]:
    """Each scenario is proven, so that the cache fills and turns over."""

    def prove(port: int, alphas: range) -> None:
        with visiting(port) as visitor:
            for alpha in alphas:
                visitor.run("α", alpha)
                for beta in range(76, 101):
                    visitor.run("β", beta)
                    visitor.watch()

    sizes = []
    with running_server() as (port, server), ThreadPoolExecutor(2) as threads:
        for start in range(60, 60 + _SCENARIOS // 25, 4):
            list(threads.map(prove, (port, port), (range(start, start + 2), range(start + 2, start + 4))))
            sizes.append(family_megabytes(server))
    detail = "MB after each 100: " + ", ".join(f"{size:.0f}" for size in sizes)
    yield Measure("Memory after 500 scenarios over after 300", sizes[4] / sizes[2], 1.05, detail=detail)


def after_a_restart() -> Iterator[Measure]:
    """Each page is the first that its server is asked for. A first visit to each has filled the store."""
    with TemporaryDirectory() as home:
        with running_server(home=Path(home)) as (port, _):
            for page in _PAGES:
                with visiting(port, page) as visitor:
                    visitor.watch()
            sleep(_WRITING_SECONDS)
        for page in _PAGES:
            with running_server(home=Path(home)) as (port, _):
                build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/_stcore/health").close()
                started = monotonic()
                with visiting(port, page) as visitor:
                    first, is_solving = monotonic() - started, not visitor.watch(0)
                    rerun = median(timed(visitor.run) for _ in range(5))
            name, detail = f"{page or 'network'} after a restart, over an idle rerun", f"{first:.2f} s, {rerun:.2f} s"
            yield Measure(name, inf if is_solving else first / rerun, 3, detail=detail + ", solving" * is_solving)
