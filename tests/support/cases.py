"""Small cases for tests."""

import io
import random
from dataclasses import replace
from math import nan

import pandas as pd

from model.files.assembly import assemble
from model.files.bundle import contents_of, read_uploads
from model.files.editing.cost_books import shipped_book
from model.files.editing.costing import with_book
from model.files.editing.edits import with_settings, with_usual_materials
from model.files.template import template_case
from model.tiers import LEGS, TIERS, ZONE

# Small enough to solve on paper: see test_solve.py.
TINY = {
    "zones": "id,name,lat,lon,scrap_t\nA,Alton,36,118,600\nB,Barry,36,118,400\n",
    "sites": (
        "id,tier,name,lat,lon,fixed_cost,unit_cost,min_t,max_t\n"
        "C1,collection,Alton,36,118,5000,1,0,\n"
        "C2,collection,Barry,36,118,30000,1,0,\n"
        "T1,dismantling,Alton,36,118,2000,2,100,\n"
        "R1,remanufacturing,Alton,36,118,1000,3,0,\n"
        "D1,disposal,Alton,36,118,500,4,0,\n"
    ),
    "lanes": "from,to,km\nA,C2,100\nB,C1,100\nC1,T1,10\nC2,T1,10\nC1,D1,20\nC2,D1,20\nT1,R1,30\nT1,D1,40\n",
    "settings": (
        "key,value\nname,Tiny\ndismantling_rate,0.8\nremanufacturing_rate,0.5\nfreight_rate,0.5\n"
        "carbon_price,100\nremoval_cost,0.01\ntonnes_per_mw,100\n"
    ),
}

# Settings under which a study of the bundled case takes seconds.
QUICK_SHANDONG = {"max_collection": 4, "max_dismantling": 4, "collection_rate": 0.3}


def uploaded(files, base=None):
    return assemble(read_uploads((name, c.encode() if isinstance(c, str) else c) for name, c in files.items()), base)


def case_of(tables, **replaced):
    return uploaded({f"{name}.csv": text for name, text in (tables | replaced).items()})


def write_folder(folder, tables):
    folder.mkdir(exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def random_case(seed, most_zones=6, most_sites=5, closed_share=0):
    """Uneven capacities, revenues, empty zones, lane overrides and any scale of tonnes."""
    rng = random.Random(seed)
    scale = rng.choice([0.01, 1, 1000])

    def place():
        return f"{rng.uniform(35, 37):.4f},{rng.uniform(116, 119):.4f}"

    ids = {ZONE: [f"Z{i}" for i in range(rng.randint(1, most_zones))]}
    scrap = [rng.choice([0, rng.randint(1, 900), rng.randint(1, 900)]) * scale for _ in ids[ZONE]]
    zones = ["id,lat,lon,scrap_t,distributed_share"]
    zones += [f"{z},{place()},{t:.4f},{rng.random():.2f}" for z, t in zip(ids[ZONE], scrap, strict=True)]
    sites = ["id,tier,lat,lon,fixed_cost,unit_cost,min_t,max_t"]
    for tier in TIERS:
        ids[tier] = [f"{tier[:4]}{i}" for i in range(rng.randint(1, most_sites))]
        for site in ids[tier]:
            least = rng.choice([0, 0, rng.uniform(0, 0.3)]) * sum(scrap)
            most = rng.choice(["", f"{least + rng.uniform(0.2, 1) * sum(scrap):.4f}"])
            fixed = rng.choice([0, *(rng.uniform(0, 60_000) for _ in range(5))]) * scale
            sites.append(f"{site},{tier},{place()},{fixed:.2f},{rng.randint(-40, 80)},{least:.4f},{most}")
    lanes = ["from,to,km,cost_per_t"] + [
        f"{i},{j},{rng.choice(['', rng.randint(0, 400)])},{rng.choice(['', rng.randint(0, 200)])}"
        for a, b in LEGS
        for i in ids[a]
        for j in ids[b]
        if rng.random() < 0.25
    ]
    lanes[1:] = [f"{lane.rsplit(',', 2)[0]},closed," if rng.random() < closed_share else lane for lane in lanes[1:]]
    return case_of({"zones": "\n".join(zones), "sites": "\n".join(sites), "lanes": "\n".join(lanes)})


def random_settings(case, seed, strictness=0.12):
    rng = random.Random(seed)
    rates = ("collection_rate", "dismantling_rate", "remanufacturing_rate")
    settings = {key: rng.choice([0, 1, *(round(rng.uniform(0.3, 1), 2) for _ in range(8))]) for key in rates}
    settings |= {
        "carbon_price": rng.choice([0, 100, 10_000]),
        "removal_basis": rng.choice(["all", "collected"]),
        "removal_cost_distributed": rng.choice([None, 0.6]),
        "fixed_cost_scale": rng.choice([0.5, 1, 3]),
    }
    for tier in TIERS:
        if rng.random() < strictness:
            settings[f"max_{tier}"] = rng.randint(0, 3)
        if rng.random() < strictness:
            settings[f"capacity_scale_{tier}"] = rng.choice([0.2, 0.5, 2, 6])
    forced = [site for site in case.tier_of if rng.random() < strictness]
    rng.shuffle(forced)
    settings |= {"open_sites": forced[::2], "closed_sites": forced[1::2]}
    if rng.random() < 2 * strictness:
        settings["emission_cap"] = case.zones["scrap_t"].sum() * rng.uniform(0.005, 0.04)
    return settings


HOSTILE_NAMES = ["=1+1", "<b>x</b>", "[a](b)", "$x$", "@@=x"]

# Another region, in another currency, with no outline.
BAVARIA = {
    "zones": (
        "id,name,lat,lon,scrap_t,distributed_share\n"
        "007,München,48.137,11.575,12500.5,0.25\nNA,Nürnberg,49.452,11.077,8000,0.5\nZ3,Würzburg,49.791,9.953,3100,0.804\n"
    ),
    "sites": (
        "id,tier,name,lat,lon,fixed_cost,unit_cost,min_t,max_t\n"
        "C1,collection,München,48.137,11.575,1250000,12.5,0,30000\n"
        "C2,collection,Nürnberg,49.452,11.077,400000,14,1000,15000\n"
        "T1,dismantling,Nürnberg,49.452,11.077,900000,55,0,\n"
        "R1,remanufacturing,Würzburg,49.791,9.953,700000,-20.25,0,\n"
        "D1,disposal,München,48.137,11.575,300000,90,0,\n"
    ),
    "settings": "key,value\nname,Bavaria\ncurrency,EUR\ncarbon_price,80\nfreight_rate,0.12\nremoval_cost,0.05\n",
}


def renamed(tables, names):
    """The zones and sites with these names in turn."""
    changed = dict(tables)
    for table in ("zones", "sites"):
        rows = pd.read_csv(io.StringIO(tables[table]), dtype=str, keep_default_na=False)
        changed[table] = rows.assign(name=[names[at % len(names)] for at in range(len(rows))]).to_csv(index=False)
    return changed


def random_policy(seed, closed_share=0, strictness=0.1, **sizes):
    """A case with materials and some zones' own landfill fees, and a scenario that chooses what to collect."""
    rng, case = random.Random(seed), random_case(seed, closed_share=closed_share, **sizes)
    fees = [rng.choice([nan, nan, rng.uniform(0, 900)]) for _ in range(len(case.zones))]
    case = replace(case, tables={**case.tables, "zones": case.zones.assign(landfill_cost=fees)})
    case = with_usual_materials(case) if seed % 4 else case
    settings = random_settings(case, seed, strictness) | {
        key: rng.choice([0, rng.uniform(0, 500)]) for key in ("landfill_tax", "recycling_subsidy", "carbon_credit")
    }
    settings |= {
        "collection": "chosen",
        "collection_target": rng.choice([0, 0, 1, rng.random(), rng.random()]) * settings["collection_rate"],
        "landfill_cost": rng.choice([None, rng.uniform(0, 500)]),
        "material_price_scale": rng.choice([0, 0.05, 0.3]),
        "processing_cost_scale": rng.choice([1, 0.5, 3]),
        "pickup_scale": rng.choice([1, 2.5]),
        "max_pickup_km": rng.choice([None, None, rng.uniform(50, 250)]),
    }
    return case, case.scenario(settings)


def with_random_alternatives(case, seed):
    """The case with materials, two processes and up to three recyclers: cheap, dear, small or yet to open."""
    rng, case = random.Random(seed), with_usual_materials(case)
    materials, sites, scrap = case.tables["materials"], case.sites, case.zones["scrap_t"].sum()
    yields = {f"yield_{name}": [rng.choice([nan, 0, rng.random(), 1]) for _ in materials.index[1:]] for name in "ab"}
    materials = materials.assign(**{name: [rng.uniform(0.6, 1), *shares] for name, shares in yields.items()})
    is_plant = sites["tier"] == "remanufacturing"
    sites = sites.assign(
        process=[rng.choice(["", "a", "b"]) if plant else "" for plant in is_plant],
        treatment_emissions=[rng.choice([nan, 300]) if plant else nan for plant in is_plant],
    )
    recyclers = [
        {
            "id": f"firm{at}",
            "lat": rng.uniform(34, 38),
            "lon": rng.uniform(115, 120),
            "gate_fee": rng.choice([-200, 0, 60, 150, 400]),
            "max_t": rng.choice([nan, 0, rng.random() * scrap, 0.3 * rng.random() * scrap]),
            "process": rng.choice(["", "a", "b"]),
            "treatment_emissions": rng.choice([nan, 500]),
            "first_year": rng.choice([nan, nan, 2037, 2050]),
        }
        for at in range(rng.choice([0, 1, 2, 3, 3]))
    ]
    tables = {"materials": materials, "sites": sites} | ({"recyclers": pd.DataFrame(recyclers)} if recyclers else {})
    return assemble(contents_of(tables), case)


def random_alternatives(seed, **options):
    """A case with recyclers and processes, and a scenario that may sell scrap or set a standard, in either mode."""
    rng, (plain, scenario) = random.Random(seed), random_policy(seed, **options)
    case = with_random_alternatives(plain, seed)
    settings = {
        "collection": rng.choice(["fixed", "chosen"]),
        "sold_share": rng.choice([0, 1, rng.random()]),
        "sale_price": rng.uniform(0, 400),
        "residue_landfilled": rng.choice([0, 1, rng.random()]),
        "recovery_standard": rng.choice([0, 0, 0.8 * scenario.dismantling_rate * scenario.remanufacturing_rate]),
        "closed_sites": [*scenario.closed_sites, *(firm for firm in case.recycler_ids if rng.random() < 0.15)],
    }
    return case, case.scenario(settings, scenario)


def booked_template(book="europe"):
    """The template with a book's costs, and with the straight distances that the audit can check."""
    return with_settings(with_book(template_case(), shipped_book(book)), {"distances": "straight"})
