"""What a round's entries say, in plain words."""

from collections import Counter
from collections.abc import Sequence
from statistics import median

from ...case import Case
from ...formulation.plan import Plan
from ...language.i18n import Listed, Text, _, sentences
from ...language.units import Amount, emissions, percent, tonnes
from ...scenario import LEVERS
from ...service.rooms.room import Entry, Question, Room, Round
from ...tiers import PICKUP
from ..plan.balance import NET_CARBON
from ..plan.sentences import STATUS_LABELS, difference, lever_value, settings_in_words, sites_by_place
from ..plan.tables import zone_scrap

STAR = "★"
_AGREED = 2 / 3  # of the entries, on one value of a lever
_SHORTFALL = 1e-6


def question_text(question: Question) -> str:
    return str(Text(question.text)) if question.is_ready_made else question.text


def carbon_label(case: Case) -> Text:
    return Text("Haulage emissions") if case.tables["materials"].empty else NET_CARBON


def status_of(entry: Entry) -> str:
    return str(STATUS_LABELS[entry.figures.status]) if entry.figures else _("Being worked out")


def meets_goal(question: Question, share: float) -> bool:
    return share > 0 and share >= question.goal - _SHORTFALL


def public_cost(entry: Entry) -> float:
    return (entry.figures.public_cost or 0.0) if entry.figures else 0.0


def unbeaten(one: Round) -> list[Entry]:
    """Those that collect enough, and that no other entry matches in cost, carbon and share and betters in one.

    A question with a goal asks for the least public cost, and only that counts.
    """
    points = {entry.id: point for entry in one.entries if (point := entry.point) and meets_goal(one.question, point[2])}
    if one.question.goal:
        reaching = [entry for entry in one.entries if entry.id in points]
        least = min(map(public_cost, reaching), default=0.0)
        return [entry for entry in reaching if not difference(public_cost(entry), least)]

    def beats(other: Sequence[float], ours: Sequence[float]) -> bool:
        gains = [way * difference(a, b) for way, a, b in zip((-1, -1, 1), other, ours, strict=True)]
        return min(gains) >= 0 and max(gains) > 0

    best = {id for id, ours in points.items() if not any(beats(other, ours) for other in points.values())}
    return [entry for entry in one.entries if entry.id in best]


def star_note(question: Question) -> str:
    if question.goal:
        return _(
            "★ It collects {share} at the least public cost. Below zero, the government gains.",
            share=percent(question.goal),
        )
    return sentences(
        _("★ No other entry beats it on cost, carbon and the share collected together."),
        _("One that collects nothing gets no star."),
    )


def round_finding(case: Case, one: Round) -> str:
    if one.choice:
        return sentences(_("The room goes on with “{name}”.", name=one.choice.label), vote_finding(one))
    if one.stage == "voting":
        return _("The vote is open. Votes so far: {count}.", count=sum(entry.votes for entry in one.entries))
    count = _("Entries: {count}.", count=len(one.entries))
    if one.is_hidden:
        return sentences(count, _("They are hidden until the reveal."))
    return sentences(vote_finding(one) or count, _least_public_cost(case, one) or _starred(one))


def _starred(one: Round) -> str:
    best = unbeaten(one)
    return _("Unbeaten: {names}.", names=Listed((entry.label for entry in best), 4)) if best else ""


def _least_public_cost(case: Case, one: Round) -> str:
    if not one.question.goal or not one.entries:
        return ""
    goal, best = percent(one.question.goal), unbeaten(one)
    if not best:
        return _("None collects {goal} yet.", goal=goal)
    least, count = public_cost(best[0]), sum(meets_goal(one.question, e.point[2]) for e in one.entries if e.point)
    facts = {"money": Amount(abs(least), case.currency), "names": Listed((entry.label for entry in best), 4)}
    return sentences(
        _("Entries that collect {goal}: {count}.", goal=goal, count=count),
        _("The best for the government brings in {money} a year: {names}.", **facts)
        if least < 0
        else _("The least public cost is {money} a year: {names}.", **facts),
    )


def vote_finding(one: Round) -> str:
    if not (winners := one.most_voted):
        return ""
    facts = {"names": Listed(e.label for e in winners), "all": sum(entry.votes for entry in one.entries)}
    if len(winners) > 1:
        return _("The vote is tied between {names}, with {count} of {all} each.", count=winners[0].votes, **facts)
    return _("Most votes: {names}, with {count} of {all}.", count=winners[0].votes, **facts)


def agreement(case: Case, one: Round) -> list[str]:
    """Which sites most plans share, and which levers the room agrees on or is divided by."""
    plans = [entry.figures.sites for entry in one.entries if entry.figures and entry.point]
    if len(plans) < 2:
        return []
    counts = Counter(site for sites in plans for site in sites)
    in_all = {site for site, count in counts.items() if count == len(plans)}
    in_most = {site for site, count in counts.items() if 2 * count > len(plans)} - in_all
    found = [
        in_all and _("In every plan: {sites}.", sites=sites_by_place(case, in_all, 3)),
        in_most and _("In most plans: {sites}.", sites=sites_by_place(case, in_most, 3)),
        not (in_all or in_most) and _("No site is in most plans."),
    ]
    return [sentences(*found), sentences(*_lever_findings(case, one))]


def _lever_findings(case: Case, one: Round) -> list[str]:
    agreed, divided = [], []
    for key in one.question.levers:
        values = [one.scenario(entry.moves).in_year().value(key) for entry in one.entries]
        [(usual, count)] = Counter(values).most_common(1)
        title, numbers = LEVERS[key].title(case.currency), [v for v in values if isinstance(v, int | float)]
        if count >= _AGREED * len(values):
            agreed.append(f"{title} = {lever_value(case, key, usual)}")
        elif len(numbers) == len(values):
            low, middle, high = (LEVERS[key].show(value) for value in (min(numbers), median(numbers), max(numbers)))
            divided.append(
                _("{lever}, from {low} to {high} (median {middle})", lever=title, low=low, high=high, middle=middle)
            )
        else:
            divided.append(title)
    return [
        _("The room is divided on: {levers}.", levers=_("; ").join(divided)) if divided else "",
        _("It mostly agrees on: {levers}.", levers=_("; ").join(agreed)) if agreed else "",
    ]


def moves_text(case: Case, one: Round, entry: Entry) -> str:
    moved = settings_in_words(case, one.scenario(entry.moves).differences(one.question.start))
    return _("; ").join(moved) or _("The starting scenario")


def start_note(case: Case, question: Question) -> str:
    """What the round assumes beyond the case's own settings."""
    shown = settings_in_words(case, question.start.differences(case.default_scenario))
    return _("This round starts from: {settings}.", settings=_("; ").join(shown)) if shown else ""


def repeat_note(room: Room) -> str:
    """For a round that goes on from one whose vote had ended."""
    if len(room.rounds) < 2 or room.rounds[-2].turn != room.round.turn:
        return ""
    return _(
        "The vote of round {number} stays in the record. This round began with its entries and votes.",
        number=room.rounds[-2].number,
    )


def entry_line(case: Case, entry: Entry) -> str:
    if (point := entry.point) is None:
        return status_of(entry)
    cost, carbon, share = point
    line = _(
        "collects {share}, net cost {money}, carbon {carbon}",
        share=percent(share),
        money=Amount(cost, case.currency, signed=True),
        carbon=emissions(carbon, signed=True),
    )
    if entry.figures and (public := entry.figures.public_cost):
        line = _("{line}, public cost {money}", line=line, money=Amount(public, case.currency))
    return line if entry.figures and entry.figures.status == "optimal" else f"{line} · {status_of(entry)}"


def zone_finding(case: Case, plan: Plan, zone: str) -> str:
    """What the plan means for one city: its scrap, where that goes, and the sites that it hosts."""
    name, scrap = case.names[zone], zone_scrap(case, plan.scenario)[zone]
    pickups = [flow for flow in plan.flows if flow.sender == zone and flow.leg == PICKUP]
    collected = sum(flow.tonnes for flow in pickups)
    here = [
        site for site in plan.sites if case.names[site].plain == name.plain or case.points[site] == case.points[zone]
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
    hosts = _("Sites here: {sites}.", sites=sites_by_place(case, here)) if here else _("No site opens here.")
    return sentences(fate, hosts)
