"""Every speed target, as a ratio or a gap within one run. Exit status 1 if one is missed."""

import sys

import click

from benchmarks import (
    batches,
    bundled,
    dashboard,
    importing,
    policy,
    reading,
    regions,
    roads,
    room,
    solving,
    starting,
    years,
)

PARTS = {
    "futures-memory": batches.level_memory,  # first, while this process is still small
    "proof": solving.proof,
    "slider": dashboard.slider_move,
    "first-plan": solving.first_plan,
    "counties": solving.counties,
    "regions": regions.references,
    "recyclers": regions.recyclers_and_processes,
    "emissions": regions.under_emission_rules,
    "growth": regions.growth,
    "import-slider": regions.slider_to_proof,
    "look-ahead": solving.look_ahead,
    "build-out": years.build_outs,
    "schemes": years.schemes,
    "policy-imports": policy.on_imported_regions,
    "bundled": bundled.ready_regions,
    "policy": policy.on_shandong,
    "policy-regions": policy.on_large_regions,
    "policy-years": policy.over_the_years,
    "roads": roads.by_road,
    "two-stage": solving.two_stage,
    "crowd": dashboard.crowd,
    "room": room.sixty_phones,
    "full-room": room.full_room,
    "restart": dashboard.after_a_restart,
    "start": starting.commands,
    "memory": dashboard.level_memory,
    "reading": reading.growth,
    "refusals": reading.refusals,
    "importing": importing.registers,
    "futures": batches.throughput,
}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(parts: tuple[str, ...]) -> None:
    """Run the named parts, or all of them. Leave the machine otherwise idle."""
    is_missed = False
    for part in parts or PARTS:
        for measure in PARTS[part]():
            print(measure, flush=True)
            is_missed |= not measure.is_met
    sys.exit(int(is_missed))


if __name__ == "__main__":
    main()
