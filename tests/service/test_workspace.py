import pickle
from dataclasses import replace

import pytest

from model import InputError, load_case
from model.files.case_notes import CaseNotes, notes_of
from model.language.i18n import speaking
from model.report.learn.exercises import exercises_for
from model.report.plan.provenance import caveat
from model.service.workspace import MOST_SAVED, Workspace
from tests.support.paths import FAULTS


def named(case, name):
    settings = case.tables["settings"].copy()
    settings.loc[settings["key"] == "name", "value"] = name
    return replace(case, tables={**case.tables, "settings": settings})


@pytest.fixture(scope="module")
def other():
    return load_case(FAULTS / "clean")


def test_a_workspace_is_plain_data(shandong, other):
    workspace = Workspace(other, other.default_scenario, "zh")
    workspace.checkpoint()
    workspace.open(shandong, shandong.scenario({"collection_rate": 0.5}))
    workspace.keep({"half": workspace.scenario})
    stored = pickle.loads(pickle.dumps(workspace))
    assert stored == workspace and (stored.bundled_name, list(stored.own_cases)) == ("shandong", [other])


def test_levers_are_carried_to_a_case_that_they_fit(shandong, other):
    workspace = Workspace(shandong, shandong.scenario({"max_collection": 2, "plan": "published"}))
    scenario, dropped = workspace.carried_to(other)
    assert (scenario.max_collection, scenario.plan, len(dropped)) == (2, None, 1)


def test_nothing_kept_is_overwritten(shandong):
    workspace = Workspace(shandong, shandong.default_scenario)
    for price in range(MOST_SAVED):
        workspace.keep({"A": shandong.scenario({"carbon_price": price})})
    with pytest.raises(InputError, match="At most"):
        workspace.keep({"B": workspace.scenario})
    assert list(workspace.saved_scenarios)[:2] == ["A", "A (2)"] and len(workspace.saved_scenarios) == MOST_SAVED


def test_a_background_goes_with_the_sites_and_not_the_name(shandong, other):
    edited = replace(shandong, tables={**shandong.tables, "sites": shandong.sites.iloc[3:]})
    for case in (shandong, named(edited, "Mine"), load_case("shandong-counties")):
        assert "reconstruction" in caveat(case)
    with speaking("zh"):
        assert "假设" in caveat(shandong)
    assert notes_of(named(other, "Shandong, mine")) == CaseNotes()
    assert [len(exercises_for(case)) for case in (shandong, other)] == [7, 6]
