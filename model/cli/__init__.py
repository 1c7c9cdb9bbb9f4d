"""The pvloop command. Exit status: 0 done, 1 no plan, 2 bad input."""

import atexit
import gc
from importlib import import_module

import click

from ..version import __version__

# Each command's module, function and help. The help is here so that listing the commands imports none of them.
COMMANDS = {
    "app": ("dashboard", "app", "Start the dashboard."),
    "build-out": ("build_out", "build_out", "Print which sites to open in which year, or why there is no plan."),
    "check": ("check", "check", "List every problem in a case."),
    "convert": (
        "convert",
        "convert",
        'Write a case as .xlsx, .zip or a folder. The CASE "template" is a small one to type over.',
    ),
    "forecast": ("studies", "forecast", "Print the scrap by year. Choose the model with --set scrap_model=..."),
    "frontier": ("studies", "frontier", "Find the carbon prices at which the best plan changes."),
    "import": (
        "importing",
        "import_",
        "Make a case from a plant list, a yearbook of capacity or a scrap list, as it was published.",
    ),
    "policy": ("policy", "policy", "Find the subsidy, tax, credit or mandate that reaches a target."),
    "robust": ("studies", "robust", "Solve many futures, and find the plan that is the safest bet."),
    "room": ("room", "room", "Show a room's record, or list the rooms on this computer."),
    "scheme": (
        "build_out",
        "scheme",
        "Plan for a target that rises over the years, and find the levy that pays for it.",
    ),
    "solve": ("plans", "solve", "Print the best plan, or why there is none."),
    "sweep": ("studies", "sweep", "Solve every combination of some settings."),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, function, help = COMMANDS[cmd_name]
        command: click.Command = getattr(import_module(f".{module}", __name__), function)
        command.help = help
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(
                [(name, help.partition(". ")[0].rstrip(".") + ".") for name, (*_, help) in COMMANDS.items()]
            )


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pvloop")
def main() -> None:
    """Plan where a region collects, dismantles, remanufactures and disposes of its solar modules.

    CASE is shandong, shandong-counties, china, usa, australia, germany, or the path of a folder, zip or workbook.
    """
    atexit.register(gc.freeze)  # the last collection of all that was imported would take most of a second
