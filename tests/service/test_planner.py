import os
import subprocess
import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

import psutil
import pytest

from model import load_case, solve
from model.service import planner as planner_module
from model.service.cache import MOST_RESULTS, Cache
from model.service.next_steps import next_steps
from model.service.planner import Planner
from model.service.workers import WorkerDiedError, WorkerPool, is_dropped
from tests.support.audit import assert_valid
from tests.support.cases import TINY, case_of
from tests.support.paths import ROOT

pytestmark = pytest.mark.long


def wait_for(condition):
    """The deadline only turns a hang into a failure."""
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def settled(planner, case, scenario, visitor):
    wait_for(lambda: not planner.ask(case, scenario, visitor).is_checking)
    return planner.ask(case, scenario, visitor)


@pytest.fixture(scope="module")
def planner():
    shared = Planner()
    yield shared
    shared.close()


@pytest.fixture(scope="module")
def pool():
    workers = WorkerPool(1)
    yield workers
    workers.shutdown(cancel_futures=True)


def run_until_dropped(marker):
    marker.write_text(str(os.getpid()), encoding="utf-8")
    while not is_dropped():
        time.sleep(0.01)


def die_once(marker):
    if not marker.exists():
        marker.touch()
        os._exit(1)
    return "second try"


def test_a_cancelled_task_stops_and_its_worker_goes_on(pool, tmp_path):
    endless = pool.submit(run_until_dropped, tmp_path / "pid")
    pid = wait_for(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text(encoding="utf-8"))
    assert endless.cancel()
    assert pool.submit(os.getpid).result(60) == int(pid)
    assert pool.submit(is_dropped).result(60) is False


def test_a_dead_worker_is_replaced_and_its_task_retried(pool, tmp_path):
    assert pool.submit(die_once, tmp_path / "died").result(60) == "second try"
    with pytest.raises(WorkerDiedError):
        pool.submit(os._exit, 1).result(60)
    assert pool.submit(abs, -1).result(60) == 1


def test_users_take_turns(pool, tmp_path):
    gate = pool.submit(run_until_dropped, tmp_path / "pid")
    greedy = [pool.submit_for("greedy", time.monotonic_ns) for _ in range(5)]
    modest = pool.submit_for("modest", time.monotonic_ns)
    gate.cancel()
    assert modest.result(60) <= greedy[1].result(60)


def test_no_worker_outlives_a_killed_server():
    code = (
        "import os, time; from model import load_case\n"
        "from model.service.workers import WorkerPool; from model.studies.variants import solve_task\n"
        "pool, case = WorkerPool(1), load_case('shandong-counties')\n"
        "pid = pool.submit(os.getpid).result(); pool.submit(solve_task, case, case.scenario(), [], 3600)\n"
        "time.sleep(1); print(pid, flush=True); time.sleep(3600)"
    )
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE) as server:
        worker = psutil.Process(int(server.stdout.readline()))
        server.kill()
    wait_for(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)


def test_a_valid_plan_comes_first_and_the_proof_follows(planner, shandong):
    first = planner.ask(shandong, shandong.scenario(), "ann")
    assert first.is_checking and first.plan.status == "feasible"
    assert_valid(shandong, first.plan)
    final = settled(planner, shandong, shandong.scenario(), "ann").plan
    assert (final.status, final.total) == ("optimal", pytest.approx(3_015_564_174, abs=1))
    assert planner.ask(load_case("shandong"), shandong.scenario(), "bob").plan is final


def test_equal_requests_are_solved_once_and_a_newer_move_drops_the_older(planner, monkeypatch):
    case, futures = load_case("shandong-counties"), []
    submit = planner.long_pool.submit_for
    monkeypatch.setattr(planner.long_pool, "submit_for", lambda *args: futures.append(submit(*args)) or futures[-1])
    monkeypatch.setattr(planner_module, "LONG_SECONDS", 3600)
    tiny = case_of(TINY)
    for visitor in ("ann", "bob"):
        planner.ask(case, case.scenario(), visitor)
    assert len(futures) == 1
    assert settled(planner, tiny, tiny.scenario(), "ann").plan.status == "optimal"
    assert not futures[0].done()  # Bob still waits for it
    planner.ask(tiny, tiny.scenario(), "bob")
    assert futures[0].cancelled() and not planner.is_checking(case, case.scenario())


def test_long_jobs_do_not_starve_a_slider(planner, tmp_path):
    pools = (planner.long_pool, planner.background_pool)
    endless = [pool.submit(run_until_dropped, tmp_path / "pid") for pool in pools for _ in range(pool.size)]
    try:
        case = case_of(TINY)  # which the short solve proves, however busy the machine is
        assert settled(planner, case, case.scenario({"carbon_price": 7}), "ann").plan.status == "optimal"
    finally:
        were_running = [future.cancel() for future in endless]
    assert all(were_running)


def test_visitors_moving_at_once_each_get_their_own_proven_total(planner, shandong):
    def move(visitor):
        for price in (5000, 30_000, 20_000):
            scenario = shandong.scenario({"carbon_price": price, "collection_rate": 1 - visitor / 10})
            planner.ask(shandong, scenario, visitor)
        return scenario, settled(planner, shandong, scenario, visitor).plan

    with ThreadPoolExecutor(4) as threads:
        for scenario, plan in threads.map(move, range(4)):
            assert plan.scenario == scenario
            assert plan.total == pytest.approx(solve(shandong, scenario).total, abs=1)


@pytest.mark.parametrize(
    ("before", "now", "expected"),
    [
        ({}, {"dismantling_rate": 0.86}, [0.87, 0.85]),
        ({}, {"dismantling_rate": 0.57}, [0.56, 0.58]),
        ({}, {"dismantling_rate": 1}, [0.99]),
        ({}, {"carbon_price": 9000}, [8000, 10_000]),
        ({}, {"carbon_price": 0}, [25]),
        ({}, {"max_disposal": 3}, [2, 4]),
        ({"max_disposal": 3}, {"max_disposal": None}, []),
        ({}, {"freight_rate": 1}, []),
        ({}, {"collection_rate": 0.9, "carbon_price": 0}, []),
    ],
)
def test_the_next_steps_of_a_slider(shandong, before, now, expected):
    steps = next_steps(shandong, shandong.scenario(before), shandong.scenario(now))
    assert steps == [shandong.scenario(dict.fromkeys(now, value)) for value in expected]


def test_idle_workers_prove_the_next_step(planner):
    case = case_of(TINY)
    for rate in (0.5, 0.51):
        settled(planner, case, case.scenario({"collection_rate": rate}), "cy")
    ahead = case.scenario({"collection_rate": 0.52})
    wait_for(lambda: planner.cache.recall(case, ahead))
    answer = planner.ask(case, ahead, "cy")
    assert not answer.is_checking and answer.plan.total == pytest.approx(solve(case, ahead).total)


def test_a_guess_gives_way_to_a_real_question_or_becomes_one(monkeypatch):
    case, planner, futures = case_of(TINY), Planner(), {}

    def never_finish(visitor, task, case, scenario, *rest):
        return futures.setdefault(scenario.collection_rate, Future())

    def ask(rate, visitor):
        return planner.ask(case, case.scenario({"collection_rate": rate}), visitor)

    monkeypatch.setattr(planner.short_pool, "submit_for", never_finish)
    for rate in (0.4, 0.5):
        ask(rate, "ann")
    assert set(futures) == {0.4, 0.5}  # nothing is guessed while someone waits
    futures[0.5].set_result(solve(case, collection_rate=0.5))
    assert set(futures) == {0.4, 0.5, 0.51, 0.49}
    assert ask(0.51, "ann").plan
    assert futures[0.49].cancelled() and not futures[0.51].cancelled()
    futures[0.51].set_result(solve(case, collection_rate=0.51))
    ask(0.9, "bob")
    assert futures[0.52].cancelled()
    planner.close()


def test_going_on_after_a_time_limit_loses_nothing(planner, monkeypatch):
    case = load_case("shandong-counties")
    scenario = case.scenario({"carbon_price": 9000})
    monkeypatch.setattr(planner_module, "LONG_SECONDS", 0.5)
    before = settled(planner, case, scenario, "ann")
    assert before.ran_out_of_time
    planner.go_on(case, scenario, "ann", "")
    assert planner.ask(case, scenario, "ann").is_checking
    after = settled(planner, case, scenario, "ann").plan
    assert after.total <= before.plan.total and after.bound >= before.plan.bound


def test_the_cache_is_bounded_and_keyed_by_case():
    case, cache = case_of(TINY), Cache()
    plan = solve(case, time_limit=0)
    for price in range(MOST_RESULTS + 20):
        cache.keep(case, replace(plan, scenario=case.scenario({"carbon_price": price})))
    assert len(cache) == MOST_RESULTS
    assert cache.recall(case, case.scenario({"carbon_price": 0})) is None
    assert cache.recall(case, case.scenario()) is not None
    assert cache.recall(case_of(TINY, zones=TINY["zones"].replace("400", "401")), case.scenario()) is None


def test_a_closed_tab_drops_only_what_no_one_else_waits_for(monkeypatch):
    planner, case = Planner(), case_of(TINY)
    monkeypatch.setattr(planner.short_pool, "submit_for", lambda *_: Future())
    own, shared = case.scenario({"carbon_price": 1}), case.scenario({"carbon_price": 2})
    for scenario, visitor, topic in ((own, "ann", "a"), (shared, "ann", "b"), (shared, "ben", "a")):
        planner.ask(case, scenario, visitor, topic)
    planner.leave("ann")
    assert (planner.is_checking(case, own), planner.is_checking(case, shared)) == (False, True)
    planner.close()
