"""Many futures on local workers."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

import psutil

from benchmarks.measures import Measure, family_megabytes, timed
from model import Case, load_case
from model.service.workers import WorkerPool
from model.studies.futures import draw_futures
from model.studies.robustness import study_robustness
from model.studies.runner import Runner
from model.studies.variants import Outcome, Variant, outcome_task

_SECONDS = 60


def _cold_task(case: Case, future: Variant) -> Outcome:
    return outcome_task(case, future, (), _SECONDS)


@contextmanager
def _started(workers: int, case: Case) -> Iterator[Runner]:
    """Starting Python is timed on neither side."""
    with WorkerPool(workers) as pool:
        runner = Runner(pool, 2 * workers, _SECONDS)
        deque(runner.each(_cold_task, [(case, Variant({}, case.default_scenario))] * workers), 0)
        yield runner


def throughput() -> Iterator[Measure]:
    case = load_case("shandong")
    scenario = case.default_scenario
    futures = draw_futures(case, scenario, {}, 50, 0)
    with _started(1, case) as runner:
        one = timed(deque, study_robustness(case, scenario, futures, runner), 0)
    with _started(2, case) as runner:
        cold = timed(deque, runner.each(_cold_task, ((case, future) for future in futures)), 0)
        two = timed(deque, study_robustness(case, scenario, futures, runner), 0)
    yield Measure("Two workers' throughput over one's", one / two, least=1.7, detail=f"{one:.1f} s, {two:.1f} s")
    yield Measure(  # a guard against getting slower
        "50 futures, pricing included, over 50 cold solves", two / cold, 1.4, detail=f"{two:.1f} s, {cold:.1f} s"
    )


def level_memory() -> Iterator[Measure]:
    case, peaks = load_case("shandong"), []
    scenario, process = case.default_scenario, psutil.Process()
    with _started(2, case) as runner:
        for count in (50, 200):
            steps = study_robustness(case, scenario, draw_futures(case, scenario, {}, count, 0), runner)
            peaks.append(max(family_megabytes(process) for _ in steps))
    yield Measure(
        "Peak memory with 200 futures over with 50",
        peaks[1] / peaks[0],
        1.1,
        detail=f"{peaks[0]:.0f} MB, {peaks[1]:.0f} MB",
    )
