"""What the docs tell a reader to run, runs."""

import re
import runpy
import shlex
import shutil
from urllib.parse import parse_qsl, urlsplit

import pytest

from model import load_case
from model.files.links import apply_leniently, read_link
from tests.support.cli import run
from tests.support.pages import PAGES
from tests.support.paths import ROOT

DOCS = ROOT / "docs"
ALL = [*ROOT.glob("README*.md"), *DOCS.glob("*.md"), ROOT / "data" / "SOURCES.md"]


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / name).read_text(encoding="utf-8"), re.DOTALL)


def test_the_tutorial_ends_in_a_levy_and_its_brief(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DOCS / "tutorial" / "plants.csv", tmp_path)
    [commands], [in_chinese] = blocks("tutorial.md", "sh"), blocks("tutorial.zh.md", "sh")
    done = [run(*shlex.split(line)[1:]) for line in commands.splitlines()]
    assert [one.exit_code for one in done] == [0, 0, 0, 0] and "3,195" in done[0].stdout
    assert "one new high-value plant" in done[1].stdout and "To collect 80%, pay" in done[2].stdout
    assert "on each new module pays for collecting 30% in 2028" in (tmp_path / "brief.html").read_text(encoding="utf-8")
    assert in_chinese.replace(" --lang zh", "").replace("示例地区", '"Sample region"') == commands


def test_the_python_example_runs(tmp_path, capsys):
    [example] = blocks("python.md", "python")
    (script := tmp_path / "example.py").write_text(example.replace("pvloop.model", "model"), encoding="utf-8")
    runpy.run_path(script)
    printed = capsys.readouterr().out
    assert (
        "optimal: 93% collected" in printed
        and "{'max_dismantling': 7}" in printed
        and "{'landfill_tax': 0.0} 0%" in printed
    )


def anchors(file):
    headings = re.findall(r"(?m)^#+ (.*)", file.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("file", ALL, ids=lambda file: file.name)
def test_every_link_leads_somewhere(file):
    for link in map(urlsplit, re.findall(r"\]\((\S+?)\)", file.read_text(encoding="utf-8"))):
        if link.hostname == "127.0.0.1":
            found = read_link(dict(parse_qsl(link.query)))
            assert (link.path[1:] or "network") in PAGES and found.case_name and not found.problems, link
            assert apply_leniently(load_case(found.case_name), found.settings)[1] == [], link
        elif not link.scheme:
            target = file.parent / link.path if link.path else file
            assert target.exists() and (not link.fragment or link.fragment in anchors(target)), link
