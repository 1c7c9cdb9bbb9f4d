"""A Dask cluster behind the same interface as the local workers."""

import importlib
import zipfile
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..errors import InputError
from ..i18n import Text

_PATIENCE = 10  # seconds for the scheduler to answer, and again for a worker to join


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


def _provide_code(client: Any) -> None:
    """A checkout's package is called `model`, which a cluster started elsewhere does not know."""
    try:
        _import_everywhere(client)
    except ImportError:
        package = Path(__file__).parents[1]
        folder = Path(*__name__.split(".")[:-2])
        with TemporaryDirectory() as scratch:
            with zipfile.ZipFile(code := Path(scratch) / "pvloop_code.zip", "w") as archive:
                if folder.parent.name:
                    archive.writestr(f"{folder.parent}/__init__.py", "")
                for file in package.rglob("*.py"):
                    archive.write(file, folder / file.relative_to(package))
            try:
                client.upload_file(str(code))
                _import_everywhere(client)
            except ImportError as error:
                message = Text("The cluster lacks {name}. Install pvloop on each of its machines.", name=error.name)
                raise InputError(message) from None


def _import_everywhere(client: Any) -> None:
    client.run_on_scheduler(importlib.import_module, __name__)
    client.run(importlib.import_module, __name__)
