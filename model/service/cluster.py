"""A Dask cluster behind the same interface as the local workers, all of it running the same code as here."""

import importlib
import io
import sys
import zipfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..code_version import BUILD, SOURCES
from ..files.loading import DATA_FOLDER
from ..language.errors import InputError
from ..language.i18n import Listed, Text

_PATIENCE = 10  # seconds for the scheduler to answer, and again for a worker to join
_PACKAGE = __name__.rsplit(".", 2)[0]


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """The executor, and how many tasks the cluster runs at once."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(Text('--scheduler needs Dask. In the project\'s folder, run: pip install ".[dask]"')) from None
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError):
        message = Text("No Dask scheduler answers at {address}. Start one with: dask scheduler", address=address)
        raise InputError(message) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            message = Text("The cluster has no workers. Start one with: dask worker {address}", address=address)
            raise InputError(message) from None
        _provide_code(client)
        yield client.get_executor(pure=False, retries=1), sum(client.nthreads().values())
        _refuse_other_builds(_builds(client))  # again, as a worker may have joined in the middle of the study


def _build_reader() -> Callable[[], str]:
    """An inner function travels whole, so it also runs beside a pvloop that lacks it."""
    module, package = __name__, _PACKAGE

    def read_build() -> str:
        version = importlib.import_module(package).__dict__.get("__version__", "?")
        return str(getattr(importlib.import_module(module), "BUILD", version))

    return read_build


def _builds(client: Any) -> list[tuple[str, str]]:
    """What the scheduler and each worker run, by address."""
    read_build = _build_reader()
    return [(client.scheduler.address, client.run_on_scheduler(read_build)), *client.run(read_build).items()]


def _refuse_other_builds(builds: Iterable[tuple[str, str]]) -> None:
    if others := [f"{address} ({build})" for address, build in builds if build != BUILD]:
        message = Text(
            "This is pvloop {build}, but other code runs at {others}, so results could differ. Install the same "
            "pvloop on every machine, then restart the scheduler and its workers.",
            build=BUILD,
            others=Listed(others),
        )
        raise InputError(message)


def _provide_code(client: Any) -> None:
    """A checkout's package is called `model`, which a cluster started elsewhere does not know."""
    try:
        builds = _builds(client)
    except ImportError:
        try:
            _upload_code(client)
            builds = _builds(client)
        except ImportError as error:
            message = Text("The cluster lacks {name}. Install pvloop on each of its machines.", name=error.name)
            raise InputError(message) from None
    _refuse_other_builds(builds)


def _upload_code(client: Any) -> None:
    """It is unpacked, because a solve reads files of `data`, such as the cost books."""
    folder, packed = Path(*_PACKAGE.split(".")), io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        if folder.parent.name:
            archive.writestr(f"{folder.parent}/__init__.py", "")
        for name, source in SOURCES:
            archive.writestr((folder / name).as_posix(), source)
        for file in DATA_FOLDER.rglob("*"):
            archive.write(file, folder.parent / file.relative_to(DATA_FOLDER.parent))

    def unpack(dask_worker: Any = None, dask_scheduler: Any = None) -> None:
        there = Path((dask_worker or dask_scheduler).local_directory, "pvloop_code")
        with zipfile.ZipFile(packed) as archive:
            archive.extractall(there)
        sys.path.insert(0, str(there))
        importlib.invalidate_caches()

    client.run_on_scheduler(unpack)
    client.register_worker_callbacks(unpack)  # also on those that join later
