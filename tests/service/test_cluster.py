"""A real Dask cluster on loopback, started away from the checkout."""

import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from time import sleep

import pytest

from model import InputError, load_case
from model.files.editing.cost_books import shipped_book
from model.files.editing.costing import with_book
from model.files.writing import save_case
from model.service.cluster import cluster
from tests.support.cli import run, run_json
from tests.support.paths import FAULTS, ROOT
from tests.support.server import free_port

pytestmark = pytest.mark.long
distributed = pytest.importorskip("distributed", reason='Dask is not installed: pip install ".[dask]"')


QUIET = ("--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def start(tmp_path):
    processes = []

    def start_process(*words):
        line = [sys.executable, "-m", "dask", *words, *QUIET]
        processes.append(subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.DEVNULL))
        return processes[-1]

    yield start_process
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def dask(start):
    address = f"tcp://127.0.0.1:{free_port()}"
    start("scheduler", "--host", address)

    def start_worker(name):
        return start("worker", address, "--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--name", name)

    with distributed.Client(address, timeout=120, set_as_default=False) as client:
        yield address, client, start_worker


def test_the_same_seed_gives_the_same_results_though_a_worker_is_killed(dask, tmp_path):
    address, client, start_worker = dask
    first_worker = start_worker("a")
    start_worker("b")
    client.wait_for_workers(2, timeout=120)
    study = ("robust", FAULTS / "clean", "--samples", 40, "--seed", 3)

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

    save_case(with_book(load_case(FAULTS / "clean"), shipped_book("us")), booked := tmp_path / "booked.zip")
    study = ("robust", booked, "--samples", 2)  # its futures read the bundled books and borders
    assert run_json(*study, "--scheduler", address) == run_json(*study, "--workers", 1)


def test_a_worker_with_other_code_is_refused_whether_it_joins_late_or_early(dask, tmp_path):
    address, client, start_worker = dask
    shutil.copytree(ROOT / "model", other := tmp_path / "other" / "model")
    (other / "patch.py").write_text("# The version number stays the same.", encoding="utf-8")
    first_worker = start_worker("a")
    client.wait_for_workers(1, timeout=120)

    def load_other_code():
        sys.path.insert(0, str(other.parent))
        for name in [name for name in sys.modules if name.partition(".")[0] == "model"]:
            del sys.modules[name]

    with pytest.raises(InputError, match="other code runs at"), cluster(address) as (executor, _):
        assert executor.submit(abs, -1).result() == 1
        first_worker.kill()
        start_worker("b")
        while [worker["name"] for worker in client.scheduler_info()["workers"].values()] != ["b"]:
            sleep(0.05)
        [stranger] = client.run(load_other_code)

    result = run("sweep", "shandong", "--vary", "carbon_price=1", "--scheduler", address)
    assert result.exit_code == 2 and f"other code runs at {stranger} (" in result.stderr


def test_an_absent_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr("model.service.cluster._PATIENCE", 0.5)
    result = run("sweep", "shandong", "--vary", "carbon_price=1", "--scheduler", f"127.0.0.1:{free_port()}")
    assert result.exit_code == 2 and "No Dask scheduler answers" in result.stderr
