"""What the brief and the workbook are both written from."""

from dataclasses import dataclass, field
from datetime import date

from ...case import Case
from ...formulation.plan import Plan
from ...language.i18n import Listed, _
from ...scenario import LEVERS
from ..plan.sentences import lever_value, planned_year


@dataclass(frozen=True)
class Report:
    case: Case
    plan: Plan
    is_first: bool = True  # or else a study's answer stands before it
    day: date = field(default_factory=date.today)

    @property
    def year_note(self) -> str:
        scenario = self.plan.scenario
        if (year := planned_year(self.case, scenario)) is None:
            return _("It plans one year of the case's scrap. The case does not say which year.")
        if scenario.scrap_model == "table":
            return _("It plans the year {year}.", year=year)
        return _("It plans the year {year}, with the scrap forecast from installed capacity.", year=year)

    @property
    def changes_note(self) -> str:
        case = self.case
        changes = [
            f"{LEVERS[key].title(case.currency)} = {lever_value(case, key, value)}"
            for key, value in self.plan.scenario.differences(case.default_scenario).items()
        ]
        return _("Changed from the case's own settings: {settings}.", settings=Listed(changes, 99)) if changes else ""
