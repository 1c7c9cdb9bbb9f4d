"""The answers for the made-up case `scheme`, from the equations solved as one MILP by another program."""

import json

import pytest
from pytest import approx

from model import load_case, policy, scheme, solve
from tests.support.paths import ROOT

FOLDER = ROOT / "tests" / "data" / "reference"
ANSWERS = json.loads((FOLDER / "scheme.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def case():
    return load_case(FOLDER / "scheme")


def scenario(case, answer):
    return case.scenario(dict(setting.split("=") for setting in answer["settings"].split()))


@pytest.mark.parametrize("answer", ANSWERS["recyclers"] + ANSWERS["years"], ids=lambda answer: answer["settings"])
def test_one_year(case, answer):
    asked = scenario(case, answer)
    found = solve(case, asked).to_dict()
    assert found["status"] == answer["status"]
    if found["status"] == "infeasible":
        assert found["fixes"] and all(
            solve(case, case.scenario(fix, asked)).status == "optimal" for fix in found["fixes"]
        )
        return
    tonnes = found["tonnes"]
    figures = found["balance"] | {
        "total": found["total"],
        "scrap_t": tonnes["scrap"],
        "to_recyclers": tonnes["to_recyclers"],
    }
    expected = {key: value for key, value in answer.items() if key not in ("settings", "status")}
    assert {key: figures[key] for key in expected} == approx(expected, rel=1e-6, abs=1e-6)
    assert sum(tonnes[key] for key in ("uncollected", "disposed", "recovered", "residue")) == approx(tonnes["scrap"])
    assert not {flow["from"] for flow in found["flows"]} & set(case.recycler_ids)


def test_the_least_subsidy_tax_and_credit(case):
    answer = ANSWERS["policy"]
    found = policy(case, scenario(case, answer), target=answer["target"], workers=1)
    assert found.status == "optimal"
    for option in found.options[:3]:
        assert option.level == approx(answer[option.instrument], abs=0.01)
        assert option.plan.total == approx(solve(case, option.plan.scenario).total, rel=1e-6)


@pytest.mark.parametrize("answer", ANSWERS["schemes"], ids=lambda answer: answer["settings"][:30])
def test_a_scheme(case, answer):
    found = scheme(case, scenario(case, answer), workers=1)
    assert (found.status, found.pays_from) == ("optimal", answer["pays_from"])
    assert [year.scrap_t for year in found.years] == approx(answer["scrap_t"], abs=1e-3)
    assert found.total == approx(answer["total"], rel=1e-6)
    assert [year.outlay for year in found.years] == approx(answer["outlay"], rel=1e-6, abs=0.01)
    assert (found.levy.level_per_w, found.levy.deposit_per_w) == approx(
        (answer["level_per_w"], answer["deposit_per_w"]), rel=1e-6
    )
    assert min(year.fund_balance for year in found.years) == 0
