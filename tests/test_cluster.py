"""A real Dask cluster on loopback, started away from the checkout."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from time import sleep

import pytest

from benchmarks.visitor import free_port

from .test_cli import run, run_json

distributed = pytest.importorskip("distributed", reason='Dask is not installed: pip install ".[dask]"')


@pytest.fixture
def dask(tmp_path):
    address, command = f"tcp://127.0.0.1:{free_port()}", [sys.executable, "-m", "dask"]
    quiet = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    lines = [[*command, "scheduler", "--host", address, *quiet]]
    lines += [
        [*command, "worker", address, "--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--name", name, *quiet]
        for name in "ab"
    ]
    processes = [subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.DEVNULL) for line in lines]
    try:
        with distributed.Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield address, client, processes[1]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_the_same_seed_gives_the_same_results_though_a_worker_is_killed(dask):
    address, client, first_worker = dask
    study = ("robust", "shandong", "--samples", 8, "--seed", 3)

    def is_solving(dask_worker):
        return (
            dask_worker.name == "a" and dask_worker.state.executed_count > 0 and dask_worker.state.executing_count > 0
        )

    with ThreadPoolExecutor(1) as thread:
        on_cluster = thread.submit(run_json, *study, "--scheduler", address)
        while not any(client.run(is_solving).values()):
            assert not on_cluster.done(), on_cluster.result()
            sleep(0.05)
        first_worker.kill()
    assert {future["status"] for future in on_cluster.result()["futures"]} == {"optimal"}
    assert on_cluster.result() == run_json(*study, "--workers", 2)


def test_an_absent_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr("model.studies.cluster._PATIENCE", 0.5)
    result = run("sweep", "shandong", "--vary", "carbon_price=1", "--scheduler", f"127.0.0.1:{free_port()}")
    assert result.exit_code == 2 and "No Dask scheduler answers" in result.stderr
