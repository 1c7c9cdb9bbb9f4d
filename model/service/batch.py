"""Running one study to its end, on local workers or a Dask cluster."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from tqdm import tqdm

from ..case import Case
from ..formulation.horizon import build_horizon
from ..formulation.unused import Question, unused_inputs
from ..language.errors import InputError
from ..language.i18n import Text
from ..scenario import Scenario
from ..solving.budget import check_time_limit
from ..studies.arguments import whole_number
from ..studies.build_out import BuildOut, plan_build_out
from ..studies.runner import Runner
from ..studies.scheme import as_scheme
from .background import T
from .cluster import cluster
from .planner import CORES
from .workers import WorkerPool

MOST_WORKERS = 256


def run_study(
    steps: Callable[[Runner], Iterator[T]], time_limit: float, workers: int | None, scheduler: str | None
) -> T:
    """The last step, with a progress bar on a terminal."""
    check_time_limit(time_limit)
    if workers is not None and scheduler:
        raise InputError(Text("Give --workers or --scheduler, not both."))
    with ExitStack() as stack:
        if scheduler:
            executor, size = stack.enter_context(cluster(scheduler))
        else:
            size = CORES if workers is None else whole_number("workers", workers, 1, MOST_WORKERS)
            executor = WorkerPool(size)
            stack.callback(executor.shutdown, cancel_futures=True)
        is_watched = sys.stderr is not None and sys.stderr.isatty()
        bar = tqdm(total=1, disable=not is_watched, leave=False, bar_format="{l_bar}{bar}| {remaining}")
        stack.enter_context(bar)
        for step in steps(Runner(executor, 2 * size, time_limit, workers=size)):
            bar.update(step.progress - bar.n)
    return step


def run_build_out(
    case: Case, scenario: Scenario, time_limit: float, workers: int | None, question: Question = "build-out"
) -> BuildOut:
    """On local workers only, since its steps share one clock."""
    horizon = build_horizon(case, case.measured_for(as_scheme(case, scenario) if question == "scheme" else scenario))
    found = run_study(partial(plan_build_out, horizon), time_limit, workers, None)
    return replace(found, result=replace(found.result, unused=unused_inputs(case, scenario, question)))
