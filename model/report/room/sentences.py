"""What a round's entries say, in plain words."""

from collections import Counter
from statistics import median

from ...case import Case
from ...formulation.plan import Plan
from ...language.i18n import Listed, Text, _, sentences
from ...language.units import Amount, percent, tonnes
from ...scenario import LEVERS
from ...service.rooms.room import Entry, Figures, Question, Room, Round
from ...tiers import PICKUP
from ..plan.balance import NET_CARBON
from ..plan.counts import Counts, free_landfills, in_use, plant_places
from ..plan.sentences import STATUS_LABELS, difference, settings_in_words, sites_by_place
from ..plan.tables import zone_scrap
from ..sides import CARBON_CHANGE, COST_CHANGE, EMITTED, EXTRA, PUBLIC, Sides
from .aims import from_start, meets_goal, public_cost, topic_of, unbeaten, used_by

STAR = "★"
_AGREED = 2 / 3  # of the entries, on one value of a lever


def question_text(question: Question) -> str:
    return str(Text(question.text)) if question.is_ready_made else question.text


def carbon_label(case: Case) -> Text:
    return Text("Haulage emissions") if case.tables["materials"].empty else NET_CARBON


def status_of(entry: Entry) -> str:
    return str(STATUS_LABELS[entry.figures.status]) if entry.figures else _("Being worked out")


def star_note(question: Question) -> str:
    notes = {
        "goal": _("★ marks the entry that collects {share} at the least public cost.", share=percent(question.goal)),
        "wishes": _("★ marks an entry that no other beats with as many choices of site for less money."),
        "plants": _("★ marks an entry that no other beats with as few new plants for less money."),
        "carbon": _("★ marks an entry that no other beats on cost, carbon and the share collected all at once."),
    }
    return sentences(_("Higher on the chart is cheaper."), notes[topic_of(question)])


def round_finding(case: Case, one: Round) -> str:
    if one.choice:
        return sentences(_("The room goes on with “{name}”.", name=one.choice.label), vote_finding(one))
    if one.stage == "voting":
        return _("The vote is open. Votes so far: {count}.", count=sum(entry.votes for entry in one.entries))
    few = {0: _("No entry has come in yet."), 1: _("One entry has come in.")}
    count = few.get(len(one.entries)) or _("{count} entries have come in.", count=len(one.entries))
    if one.is_hidden:
        return sentences(count, _("Entries stay hidden until the facilitator reveals them."))
    return sentences(vote_finding(one) or count, _least_public_cost(case, one) or _starred(case, one))


def _starred(case: Case, one: Round) -> str:
    if len(best := unbeaten(case, one)) == len(one.entries) > 1:
        return _("There is no clear winner, as no entry beats another on every count.")
    return _("No other entry beats {names}.", names=Listed((entry.label for entry in best), 4)) if best else ""


def _least_public_cost(case: Case, one: Round) -> str:
    if not one.question.goal or not one.entries:
        return ""
    goal, best = percent(one.question.goal), unbeaten(case, one)
    if not best:
        return _("No entry collects {goal} yet.", goal=goal)
    least, count = public_cost(best[0]), sum(meets_goal(one.question, e.point[2]) for e in one.entries if e.point)
    facts = {"money": Amount(abs(least), case.currency), "names": Listed((entry.label for entry in best), 4)}
    return sentences(
        _("One entry collects {goal}.", goal=goal)
        if count == 1
        else _("{count} entries collect {goal}.", goal=goal, count=count),
        _("{names} does best for the government, which gains {money} a year.", **facts)
        if least < 0
        else _("{names} does best for the government, which pays {money} a year.", **facts),
    )


def vote_finding(one: Round) -> str:
    if not (winners := one.most_voted):
        return ""
    facts = {"names": Listed(e.label for e in winners), "all": sum(entry.votes for entry in one.entries)}
    if len(winners) > 1:
        return _("The vote is tied between {names}, with {count} of {all} each.", count=winners[0].votes, **facts)
    return _("{names} won the vote, with {count} of {all}.", count=winners[0].votes, **facts)


def agreement(case: Case, one: Round) -> list[str]:
    """Where most plans have a plant or a recycler, and which levers the room agrees on or is divided by."""
    plans = [plant_places(case, used_by(entry)) for entry in one.entries if entry.point]
    if len(plans) < 2:
        return []
    counts = Counter(place for places in plans for place in places)
    in_all = [place for place, count in counts.items() if count == len(plans)]
    in_most = [place for place, count in counts.items() if len(plans) / 2 < count < len(plans)]
    found = [
        in_all and _("Every entry uses a plant at {places}.", places=Listed(in_all, 4)),
        in_most and _("Most entries use a plant at {places}.", places=Listed(in_most, 4)),
        not (in_all or in_most) and _("No plant is used by most of the entries."),
    ]
    return [sentences(*found), sentences(*_lever_findings(case, one))]


def _lever_findings(case: Case, one: Round) -> list[str]:
    agreed, divided = [], []
    for key in one.question.levers:
        values = [one.scenario(entry.moves).in_year().value(key) for entry in one.entries]
        [(usual, count)] = Counter(values).most_common(1)
        title, numbers = LEVERS[key].title(case.currency), [v for v in values if isinstance(v, int | float)]
        if count >= _AGREED * len(values):
            agreed += settings_in_words(case, {key: usual}) if usual != one.question.start.in_year().value(key) else []
        elif len(numbers) == len(values):
            low, middle, high = (LEVERS[key].show(value) for value in (min(numbers), median(numbers), max(numbers)))
            divided.append(
                _(
                    "“{lever}”, from {low} to {high}, with {middle} in the middle",
                    lever=title,
                    low=low,
                    high=high,
                    middle=middle,
                )
            )
        else:
            divided.append(f"“{title}”")
    return [
        _("People disagree on {levers}.", levers=_("; ").join(divided)) if divided else "",
        _("Most people chose {levers}.", levers=_("; ").join(agreed)) if agreed else "",
    ]


def moves_text(case: Case, one: Round, entry: Entry) -> str:
    moved = settings_in_words(case, one.scenario(entry.moves).differences(one.question.start))
    return _("; ").join(moved) or _("The starting scenario")


def start_note(case: Case, question: Question) -> str:
    """What the round assumes beyond the case's own settings."""
    shown = settings_in_words(case, question.start.differences(case.default_scenario))
    return _("This round starts with {settings}.", settings=_("; ").join(shown)) if shown else ""


def repeat_note(room: Room) -> str:
    """For a round that goes on from one whose vote had ended."""
    if len(room.rounds) < 2 or room.rounds[-2].turn != room.round.turn:
        return ""
    return _(
        "The vote of round {number} stays in the record. This round began with its entries and votes.",
        number=room.rounds[-2].number,
    )


def change_sides(one: Round) -> tuple[Sides, Sides]:
    """How the figures of `from_start` are said."""
    return (COST_CHANGE, CARBON_CHANGE) if one.start_point else (EXTRA, EMITTED)


def change_from_start(case: Case, cost: float, carbon: float) -> str:
    if not cost and not carbon:
        return _("Its cost and carbon are the same as at the start.")
    money, mass = COST_CHANGE.words(cost, case.currency), CARBON_CHANGE.words(carbon, "t CO₂e")
    return _("Against the start, it {money} and {carbon}.", money=money, carbon=mass)


def plan_against_start(case: Case, plan: Plan, start: Plan) -> str:
    now, before = (Figures.of(one).point or () for one in (plan, start))
    cost, carbon, _share = map(difference, now, before)
    return change_from_start(case, cost, carbon)


def entry_line(case: Case, one: Round, entry: Entry) -> str:
    if entry.figures is None or entry.point is None:
        return status_of(entry)
    (cost, carbon), public = from_start(one, entry), public_cost(entry)
    money, mass = EXTRA.words(cost, case.currency), EMITTED.words(carbon, "t CO₂e")
    return sentences(
        _(
            "It collects {share}, with {counts}.",
            share=percent(entry.point[2]),
            counts=Counts.among(case, used_by(entry)),
        ),
        change_from_start(case, cost, carbon)
        if one.start_point
        else _("Against no recycling, it {money} and {carbon}.", money=money, carbon=mass),
        public and _("The government {money} a year.", money=PUBLIC.words(public, case.currency)),
        entry.figures.status != "optimal" and _("A better plan may exist."),
    )


def zone_finding(case: Case, plan: Plan, zone: str) -> str:
    """What the plan means for one city: its scrap, where that goes, and the sites that it hosts."""
    name, scrap = case.names[zone], zone_scrap(case, plan.scenario)[zone]
    pickups = [flow for flow in plan.flows if flow.sender == zone and flow.leg == PICKUP]
    collected = sum(flow.tonnes for flow in pickups)
    here = [
        site
        for site in set(in_use(plan)) - free_landfills(case)
        if case.names[site].plain == name.plain or case.points[site] == case.points[zone]
    ]
    if collected:
        fate = _(
            "{share} of {name}'s {scrap} of scrap is collected, at {centres}.",
            share=percent(collected / scrap),
            name=name,
            scrap=tonnes(scrap),
            centres=Listed(dict.fromkeys(case.names[flow.receiver] for flow in pickups), 3),
        )
    elif scrap:
        fate = _("None of {name}'s {scrap} of scrap is collected.", name=name, scrap=tonnes(scrap))
    else:
        fate = _("{name} has no scrap in this year.", name=name)
    hosts = (
        _("The plan uses these sites here: {sites}.", sites=sites_by_place(case, here))
        if here
        else _("The plan has no plant or collection centre here.")
    )
    return sentences(fate, hosts)
