"""The wheel and an install from git, each run away from the checkout. The dependencies are this environment's."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.support.paths import ROOT
from tests.support.server import running_server, visiting

needs_git = pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="not a git checkout")


def call(*words, folder=None):
    done = subprocess.run(list(map(str, words)), cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.thorough
@pytest.mark.parametrize("route", ["wheel", pytest.param("git", marks=needs_git)])
def test_an_install_solves_and_serves(route, tmp_path):
    if route == "wheel":
        source = shutil.copytree(
            ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".venv", ".git", ".*cache", "build", "*.egg-info")
        )
        call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
        [package] = tmp_path.glob("*.whl")
    else:
        package = f"git+{ROOT.as_uri()}"
    venv.create(home := tmp_path / "environment")
    paths = sysconfig.get_paths("venv", {"base": home, "platbase": home})
    python, pvloop = (Path(paths["scripts"]) / name for name in ("python", "pvloop"))
    call(sys.executable, "-m", "pip", "--python", home, "install", "--no-deps", package)
    (Path(paths["purelib"]) / "dependencies.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")

    assert (Path(paths["purelib"]) / "pvloop" / "model" / "py.typed").exists()
    assert json.loads(call(pvloop, "check", "china", "--json", folder=tmp_path))["zones"] == 31
    if route == "git":  # the same build, but of the committed files
        return
    plan = json.loads(
        call(pvloop, "solve", "shandong", "--json", "--lang", "zh", "--out", "brief.html", folder=tmp_path)
    )
    assert plan["status"] == "optimal" and "总成本" in (tmp_path / "brief.html").read_text(encoding="utf-8")
    installed = Path(paths["purelib"]) / "pvloop"
    data = [file.relative_to(ROOT) for file in (ROOT / "data").rglob("*") if file.is_file()]
    assert [file for file in data if not (installed / file).exists()] == []
    script = "from pvloop.model import load_case, solve; print(solve(load_case('shandong')).total)"
    assert float(call(python, "-c", script, folder=tmp_path)) == pytest.approx(plan["total"])
    with running_server([str(pvloop), "app"], tmp_path) as (port, server), visiting(port) as visitor:
        assert visitor.watch() and visitor.figure("Saving against no recycling") == "854.4 million CNY"
        assert {c.laddr.ip for c in server.net_connections() if c.status == "LISTEN"} <= {"127.0.0.1"}
