"""Answers that come from elsewhere: Gurobi on the printed equations, and OR-Library (Beasley 1988)."""

import pytest

from model import load_case, solve
from tests.support.audit import assert_valid
from tests.support.paths import SHARED, needs_shared
from tests.support.reference import reference_rows

pytestmark = pytest.mark.long


@pytest.mark.parametrize("row", reference_rows("shandong.csv"), ids=lambda row: row["settings"])
def test_shandong(shandong, row):
    result = solve(shandong, **dict(setting.split("=") for setting in row["settings"].split()))
    assert result.status == row["status"]
    if row["total"]:
        assert result.total == pytest.approx(float(row["total"]), abs=2)
        assert_valid(shandong, result)


@needs_shared
@pytest.mark.parametrize(
    ("name", "total"), [("cap41", 1040444.375), ("cap63", 1014062.050), ("cap93", 896617.538), ("cap124", 946051.325)]
)
def test_or_library(name, total):
    case = load_case(SHARED / "reference" / name)
    plan = solve(case)
    assert (plan.status, plan.total) == ("optimal", pytest.approx(total, abs=0.01))
    assert_valid(case, plan)
