"""What the commands share: their options, and how they report."""

import io
import json
import os
import sys
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import Any, NoReturn

import click

from ..case import Case
from ..files.loading import load_case
from ..files.saving import save_files
from ..files.scenario_files import read_scenario_file
from ..formulation.plan import Warned
from ..language.errors import InputError
from ..language.i18n import LANGUAGES, Text, _, speaking
from ..scenario import Scenario, typed_settings
from ..solving.budget import DEFAULT_TIME_LIMIT, check_time_limit

NO_PLAN, BAD_INPUT = 1, 2

Command = Callable[..., None]


def _checked_time_limit(context: click.Context, option: click.Parameter, seconds: float) -> float:
    try:
        check_time_limit(seconds)
    except InputError as error:
        raise click.BadParameter(str(error)) from None
    return seconds


json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")
workers_option = click.option(
    "--workers", type=click.IntRange(1), metavar="N", help="Local processes. Default: one a core."
)
out_option = click.option(
    "--out", type=click.Path(path_type=Path), metavar="FILE", help="Save it: .xlsx, .html or .json."
)
time_limit_option = click.option(
    "--time-limit",
    type=float,
    default=DEFAULT_TIME_LIMIT,
    show_default=True,
    metavar="S",
    callback=_checked_time_limit,
    help="Seconds allowed for each solve.",
)


def language_option(command: Command) -> Command:
    """Adds --lang. Bad input then ends in status 2."""

    @click.option("--lang", type=click.Choice(list(LANGUAGES)), default="en", help="The language of the output.")
    @wraps(command)
    def run(lang: str, **given: Any) -> None:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="replace")
        with speaking(lang):
            try:
                command(**given)
            except InputError as error:
                _refuse(error, given.get("as_json", False))
            except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError):
                raise  # click ends these quietly
            except Exception as error:
                if os.environ.get("PVLOOP_DEBUG"):
                    raise
                _refuse(_unforeseen(error), given.get("as_json", False), "failed")

    return run


def case_options(command: Command) -> Command:
    """Adds --set, --scenario and --lang. The command is given `choices`."""

    @click.option("--set", "assignments", multiple=True, metavar="KEY=VALUE", help="Change a setting. Repeatable.")
    @click.option("--scenario", "scenario_file", metavar="FILE", help="Settings from a JSON file.")
    @click.option("--scenario-name", metavar="NAME", help="Which one, if the file holds several. Default: the first.")
    @language_option
    @wraps(command)
    def run(assignments: tuple[str, ...], scenario_file: str | None, scenario_name: str | None, **given: Any) -> None:
        command(choices=Choices(assignments, scenario_file, scenario_name), **given)

    return run


class Choices:
    """The settings asked for on the command line."""

    def __init__(self, assignments: Iterable[str], file: str | None, name: str | None) -> None:
        self.changes = typed_settings(map(key_and_value, assignments))
        self._file, self._name = file, name

    def scenario(self, case: Case) -> Scenario:
        return case.scenario(self._from_file(case) | self.changes)

    def load(self, source: str) -> tuple[Case, Scenario]:
        case = load_case(source)
        for warning in case.warnings:
            warn(warning)
        return case, self.scenario(case)

    def _from_file(self, case: Case) -> dict[str, Any]:
        if self._file is None:
            if self._name is not None:
                raise InputError(Text("--scenario-name picks from a file. Give --scenario too."))
            return {}
        try:
            content = Path(self._file).read_bytes()
        except OSError as error:
            raise InputError(
                Text("{file} cannot be read: {reason}. Check the path.", file=self._file, reason=error.strerror)
            ) from None
        saved = read_scenario_file(self._file, content).in_currency_of(case)
        if mismatch := saved.mismatch(case, [saved.pick(self._name)]):
            warn(mismatch)
        if self._name is None and len(saved.scenarios) > 1:
            warn(
                _(
                    "The file holds several scenarios. Using {name}; pick another with --scenario-name.",
                    name=next(iter(saved.scenarios)),
                )
            )
        return saved.pick(self._name)


def key_and_value(assignment: str) -> tuple[str, str]:
    key, equals, value = assignment.partition("=")
    if not equals:
        raise InputError(Text("“{value}” has no = sign. Write KEY=VALUE, such as carbon_price=100.", value=assignment))
    return key.strip(), value


def warn(message: object) -> None:
    click.echo(_("Warning: {message}", message=message), err=True)


def warn_of(result: Warned) -> None:
    for warning in result.warnings:
        warn(warning)


def save(out: Path | None, content: bytes | None) -> None:
    if out and content is None:
        warn(_("There is no plan, so {file} was not written.", file=out))
    elif out and content:
        save_files({out: content})


def print_json(content: dict[str, Any]) -> None:
    click.echo(json.dumps(content, indent=2, allow_nan=False))


def _unforeseen(error: Exception) -> InputError:
    return InputError(
        Text(
            "pvloop could not finish, for a reason that it did not foresee ({reason}). Compare your files with the "
            "template. To report the fault, run again with PVLOOP_DEBUG=1 in the environment, which shows the details.",
            reason=" ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")[:200],
        )
    )


def _refuse(error: InputError, as_json: bool, status: str = "invalid") -> NoReturn:
    click.echo(str(error), err=True)
    if as_json:
        print_json({"status": status, "problems": [problem.to_dict() for problem in error.problems]})
    sys.exit(BAD_INPUT)
