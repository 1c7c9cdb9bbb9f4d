"""Starting the dashboard."""

import os
import socket
import subprocess
import sys
from pathlib import Path

import click

from ..files.loading import DEFAULT_CASE
from ..language.errors import InputError
from ..language.i18n import Text, current_language
from ..scenario import as_text
from ..service.launch import Launch
from .options import Choices, case_options

_ENTRY_SCRIPT = Path(__file__).parents[2] / "app.py"
_LOOPBACK = "127.0.0.1"


@click.command()
@click.argument("source", metavar="[CASE]", required=False)
@click.option(
    "--host", default=_LOOPBACK, show_default=True, help="0.0.0.0 lets the local network in, with no password."
)
@click.option("--port", type=click.IntRange(1, 65535), help="Default: the first free one from 8501.")
@case_options
def app(source: str | None, host: str, port: int | None, choices: Choices) -> None:
    case, scenario = choices.load(source or DEFAULT_CASE)
    _check_address(host, port or 0)
    settings = {key: as_text(value) for key, value in scenario.differences(case.default_scenario).items()}
    environment = Launch(source, settings, current_language()).environment()
    command = [sys.executable, "-m", "streamlit", "run", str(_ENTRY_SCRIPT), f"--server.address={host}"]
    command += [f"--server.port={port}"] if port else []
    if host in ("0.0.0.0", "::"):  # with no address to print, Streamlit would ask an outside service for ours
        command.append(f"--browser.serverAddress={socket.gethostname()}")
    if os.name == "posix":  # become the server, so that signals reach it
        os.execve(sys.executable, command, environment)
    sys.exit(subprocess.call(command, env=environment))


def _check_address(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        message = Text(
            "The server cannot listen on {host}, port {port}: {reason}. Choose another --host or --port.",
            host=host,
            port=port,
            reason=error.strerror,
        )
        raise InputError(message) from None
