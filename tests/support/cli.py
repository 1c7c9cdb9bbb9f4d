"""Running a command in this process."""

import json

from click.testing import CliRunner

from model.cli import main


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False, env={"PVLOOP_DEBUG": "1"})


def run_json(*words, status=0):
    result = run(*words, "--json")
    assert result.exit_code == status, result.stderr
    return json.loads(result.stdout)
