"""Checking a result against the printed equations."""

import pytest

from tests.support.audit import assert_valid
from tests.support.peers import solve_printed


def assert_matches_printed(network, result):
    printed = solve_printed("highs", network, time_limit=60, gap=1e-9)
    if printed.total is None:
        assert result.status == "infeasible"
    else:
        assert result.status == "optimal"
        assert result.total == pytest.approx(printed.total, abs=1e-6 * result.siting_cost + 1e-4)
        assert_valid(network.case, result)
    return printed.total
