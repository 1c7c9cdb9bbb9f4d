"""Starting the dashboard."""

import os
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import click

from ..files.loading import DEFAULT_CASE
from ..language.errors import InputError
from ..language.i18n import Text, current_language
from ..scenario import as_text
from ..service.launch import Launch
from ..service.rooms.addresses import EVERY_ADDRESS, LOOPBACK
from .options import Choices, case_options

_ENTRY_SCRIPT = Path(__file__).parents[2] / "app.py"


@click.command()
@click.argument("source", metavar="[CASE]", required=False)
@click.option(
    "--host", default=LOOPBACK, show_default=True, help="0.0.0.0 lets the local network in, with no password."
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
    if host in EVERY_ADDRESS:  # with no address to print, Streamlit would ask an outside service for ours
        command.append(f"--browser.serverAddress={LOOPBACK}")
    if os.name == "posix":  # become the server, so that signals reach it
        os.execve(sys.executable, command, environment)
    sys.exit(wait_for(subprocess.Popen(command, env=environment)))


def wait_for(server: "subprocess.Popen[bytes]") -> int:
    """Ctrl+C reaches the server too, which needs a moment for its last writes. A second one ends it at once."""
    with suppress(KeyboardInterrupt):
        return server.wait()
    with suppress(KeyboardInterrupt):
        return server.wait()
    server.kill()
    return server.wait()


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
