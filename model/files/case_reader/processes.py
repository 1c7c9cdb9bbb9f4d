"""The columns whose names the user chooses: each process's yields, and each material's share by year of make."""

import re
from collections.abc import Mapping
from dataclasses import replace
from math import inf

import pandas as pd

from ...case.case import processes_in
from ...case.findings import Findings, rows_of
from ...case.schema import PROCESS, PROCESS_EMISSIONS, YIELD_PREFIX, Column, plain, spellings
from ...language.errors import suggestion
from ...language.i18n import Listed, Text
from ...language.units import figure
from .headers import split_unit
from .reading import read_extra

WITH_PROCESSES = ("sites", "recyclers", "materials", "vintages")
_YIELD = re.compile(r"(?:yield|回收率)[\s_]+(.+)", re.IGNORECASE)
_IN_CHINESE = {"bulk": spellings("常规,常规工艺,粗放"), "high_value": spellings("高值,高值化,高值化工艺,高价值")}
_SHARE = Column("", "share", Text("A share from 0 to 1."), most=1)


def with_processes(
    tables: Mapping[str, pd.DataFrame], dot_is_decimal: Mapping[str, bool], findings: Findings
) -> dict[str, pd.DataFrame]:
    """The materials, sites, recyclers and vintages, with those columns read."""
    sites = _with_own_names(tables["sites"])
    named = {plain(name) for table in (sites, tables["recyclers"]) for name in table.get(PROCESS.name, ())}
    materials = _with_yields(tables["materials"], named, dot_is_decimal["materials"], findings)
    if not (processes := processes_in(materials)) or not {PROCESS.name, PROCESS_EMISSIONS.name} & set(sites):
        sites = tables["sites"]
    else:
        if PROCESS_EMISSIONS.name in sites:
            sites = read_extra("sites", sites, PROCESS_EMISSIONS, dot_is_decimal["sites"], findings)
        if PROCESS.name in sites:
            is_plant = sites["tier"] == "remanufacturing"
            sites.loc[is_plant, PROCESS.name] = _resolved("sites", sites[is_plant], processes, findings)
        _warn_of_other_tiers(sites, findings)
    recyclers = tables["recyclers"].assign(process=_resolved("recyclers", tables["recyclers"], processes, findings))
    vintages = _with_shares(tables["vintages"], materials, dot_is_decimal["vintages"], findings)
    return {"materials": materials, "sites": sites, "recyclers": recyclers, "vintages": vintages}


def _with_own_names(sites: pd.DataFrame) -> pd.DataFrame:
    names: dict[str, str] = {}
    for column in (PROCESS, PROCESS_EMISSIONS):
        others = [
            name for name in sites.columns if plain(split_unit(name)[0]) in spellings(f"{column.name},{column.also}")
        ]
        names |= {} if column.name in sites else dict.fromkeys(others[:1], column.name)
    return sites.rename(columns=names)


def _with_yields(materials: pd.DataFrame, named: set[str], dot_is_decimal: bool, findings: Findings) -> pd.DataFrame:
    """A column that holds words stays text, unless it holds numbers too and a site or a recycler names its process."""
    for heading in list(materials.columns):
        if not (found := _YIELD.fullmatch(heading)):
            continue
        name = YIELD_PREFIX + found[1] if plain(found[1]) in named else heading
        if not name.startswith(YIELD_PREFIX) or (name != heading and name in materials):
            continue
        own, column = Findings(), replace(_SHARE, name=name)
        read = read_extra("materials", materials.rename(columns={heading: name}), column, dot_is_decimal, own)
        if (read[name] < inf).any() and (not own.problems or plain(found[1]) in named):
            materials = read
            findings.problems += own.problems
    return materials


def _resolved(name: str, table: pd.DataFrame, processes: list[str], findings: Findings) -> "pd.Series[str]":
    """Each row's process as the materials table spells it."""
    known = {spelling: process for process in processes for spelling in _IN_CHINESE.get(process, ())}
    known |= {plain(process): process for process in processes}
    for row, place, typed in rows_of(table, "id", PROCESS.name):
        if typed and plain(typed) not in known:
            add = Text(
                "Add a column {column} of numbers to the materials table, or leave the cell empty.",
                column=YIELD_PREFIX + typed[:60],
            )
            remedy = Text("Use one of {choices}. {more}", choices=Listed(processes), more=add) if processes else add
            message = Text(
                "process: “{value}” is not a process of this case. {remedy}", value=typed[:60], remedy=remedy
            )
            findings.refuse(message, name, row, place)
    return pd.Series([known.get(plain(typed), "") for typed in table[PROCESS.name]], table.index, object)


def _warn_of_other_tiers(sites: pd.DataFrame, findings: Findings) -> None:
    given = sites.filter([PROCESS.name, PROCESS_EMISSIONS.name])
    is_idle = (given.notna() & (given != "") & (given != 0)).any(axis="columns") & (sites["tier"] != "remanufacturing")
    if is_idle.any():
        message = Text(
            "Only a remanufacturing site has a process and its emissions, so those of {sites} are not used.",
            sites=Listed(sites.loc[is_idle, "id"]),
        )
        findings.warn(message, "sites")


def _with_shares(
    vintages: pd.DataFrame, materials: pd.DataFrame, dot_is_decimal: bool, findings: Findings
) -> pd.DataFrame:
    known = {
        plain(name): own for own, *names in materials[["material", "name_zh", "material"]].to_numpy() for name in names
    }
    for heading in list(vintages.columns[3:]) if len(vintages) else ():
        material = known.get(plain(heading)) if plain(heading) else None
        if material and (material == heading or material not in vintages):
            column = replace(_SHARE, name=material)
            vintages = read_extra(
                "vintages", vintages.rename(columns={heading: material}), column, dot_is_decimal, findings
            )
        else:
            hint = suggestion(heading, materials["material"], Text("It is not a material of the materials table."))
            message = Text("The column “{heading}” is kept but not used. {hint}", heading=heading, hint=hint)
            findings.warn(message, "vintages")
    for row, total in vintages.select_dtypes(float).iloc[:, 2:].sum(axis="columns").items():
        if 1.001 < total < inf:
            message = Text(
                "The shares add up to {total}. Those of one module add up to 1 at most.", total=figure(total)
            )
            findings.refuse(message, "vintages", row)
    return vintages
