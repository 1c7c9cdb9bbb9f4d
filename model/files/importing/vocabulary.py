"""The kinds of heading and of cell that publishers use. A score says how well a heading fits a role, from 0."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from ...case.schema import SCRAP_WORDS, TOTAL_SPELLINGS, plain

_FOOTNOTE = re.compile(r"(?:\s*(?:[*†‡¹²³⁴⁵⁶⁷⁸⁹①-⑳]+|[\[(（](?:注?\d\d?|[a-f]|注)[\])）]))+$")


def without_footnote(text: str) -> str:
    return _FOOTNOTE.sub("", text) if len(text) < 200 else text


@lru_cache(maxsize=10_000)
def words(text: str) -> str:
    """Lower-case words with single spaces, from snake_case and CamelCase too."""
    text = re.sub(
        r"(?<=[a-z]{2})(?=[A-Z])|(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)", " ", text[:200].replace("%", " percent ")
    )
    bare = "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", " ", bare).strip()


def _any(whole_words: str, parts: str = "") -> Callable[[str], bool]:
    """Chinese and German run words together, so theirs are matched as parts."""
    pattern = re.compile(f"(?<![a-z])(?:{whole_words})(?![a-z])" + (f"|{parts}" if parts else ""))
    return lambda text: bool(pattern.search(words(text)))


is_solar = _any("solar|pv|sun|solaire", "photovolt|fotovolt|solare|光伏|太阳能")
is_thermal = _any("csp|thermal|concentrat[a-z]+|heat[a-z]*|hot water", "solartherm|光热")
is_other_fuel = _any(
    "wind|gas|coal|lignite|oil|nuclear|waste|battery|batteries|storage|tidal|wave|csp|thermal|petroleum|diesel|"
    "fossil|bioenergy|bagasse|wnd|ng|wat|onshore|offshore|cogeneration",
    "hydr[oa]|hidr[iaor]|eoli[ce]|biomas|biogas|geotherm|solartherm|wasser|kohle|erdgas|speicher|"
    "风电|风力|风能|水电|火电|核电|煤|燃气|生物质|光热|储能",
)
is_secondary = _any("other|second[a-z]*|backup|(?<!level )[2-9]")
is_status = _any("status|stage|fase|situacao|statut", "status|状态")
is_running = _any(
    "opera[a-z]+|op|active|online|existing|commissioned|in betrieb|in service", "运行|运营|投产|并网|在运"
)
is_not_running = _any(
    "planned|planning|proposed|announced|construc[a-z]+|awaiting|application|appeal|refused|withdrawn|abandoned|expired|"
    "revised|cancell?ed|shelved|retired|decommissioned|mothballed|permitted|committed|probable|approved|pipeline|development|closed|"
    "(?:not|non|no longer) (?:yet |in )?(?:operat[a-z]+|service|built|commissioned)|^(?:re|cn|ip|ts|[pltuv])$",
    "planung|stillgelegt|在建|拟建|规划|核准|取消|退役|停建|未投|未并|未建",
)
is_fuel_heading = _any("fuel|technology|tech|source|type|energy|carrier|category", "energietr|能源|类型|类别|电源|技术")
is_fuel_itself = _any("fuel|fueltype|energy source|carrier", "energietr|combustib|燃料|能源|电源")
is_end_of_life = _any(
    "^(?:(?:year|date)(?: of)? )?(?:retire[a-z]+|decommission[a-z]+|shutdown|closure)(?: year| date)?$|^date out$",
    "endg[a-z]+ stilllegung|^退役(?:年份|日期|时间)$",
)
is_as_of = _any("reference|ref|as of|survey[a-z]*", "stichtag|统计")
is_measure_heading = _any("^(?:data type|indicator(?: name)?|measure|variable|series(?: name)?)$", "^指标(?:名称)?$")
is_country_heading = _any("country|nation|iso", "国家")
is_part_of_year = _any("quarter|qtr|month", "季度|月份|^月$")
is_year_to_date = _any("ytd|year to date", r"前三季度|前 3 季度|(?<!\d)1 \d+ 月")
is_point = _any("coordinates?|coords|geometry|geom|wkt|geo ?point|location|position", "坐标|经纬度")
is_area = _any("area", "面积|flache|flaeche")
_names_plants = _any(
    "plant|project|station|site|generator|facility|farm|owner|operator", "anlage|einheit|电站|项目|企业"
)
is_bare_value = _any("^(?:obs )?values?$|^amount$|^figure$|statistics$", "^数值$")
is_unit_heading = _any("^(?:units?|unit of measure|uom|einheit)$", "^(?:计量)?单位$")
is_share_of_whole = _any("(?:on|off) ?grid|^utility|^distributed|^ground|^rooftop", "^集中式|^分布式")
is_direct_current = _any("dc|[kmg]wp|[kmg]wdc|peak", "brutto|直流")
is_alternating = _any("ac|[kmg]wac|net|summer|winter|inverter|minimum", "netto|wechselrichter|交流")
is_german_power = _any("bruttoleistung|nettonennleistung")
is_part = _any("^of which|^thereof|^davon", "^其中")
is_british = _any("england|scotland|wales|united kingdom|uk|gb|bng|osgb|repd")
_is_total = _any(
    "(?:sub ?)?totals?$|^(?:grand )?total (?:for|of|all)|^all$|^national$|^nationwide$|^world$|^(?:ins)?gesamt$",
    "[合总小]计$",
)
is_capacity = _any(
    "capacity|cap|power|nameplate|size|installed|p nom|potencia|puissance|potenza", "leistung|容量|装机|规模"
)
_is_whole_plant = _any("installed|nameplate", "装机")
_is_never_capacity = _any(
    "[kmgt]wh|factor|cost|price|tariff|percent|share|ratio|turbines?|metering|growth|co 2|emissions?|"
    "per (?:capita|km|ha)",
    "发电量|千瓦时|同比|增速|增长|占比|比例|小时|利用率|减排",
)
_is_seldom_capacity = _any(
    "generation|per(?! year)|year|date|id|code|name|type|number|count|quantity|status|source|area|rank",
    "数量|户数|面积|排名|anzahl|datum",
)
is_segment = _any(
    "distributed|utility|households?|rooftop|residential|commercial|ground|of which",
    "其中|分布式|集中式|户用|光伏电站$",
)
_is_without = _any(
    "(?:before|net of|excl[a-z]*|incl[a-z]*|less|not) (?:retire|decommission)[a-z]*", "[含除未]已?(?:退役|报废)"
)
_is_cumulative = _any("cumulative|cumulated|cum|accumulated|year end|stock", "累计|截至|年底|年末|kumul")
_is_added = _any("added|additions?|new|newly|annual installations", "新增|zubau")
_is_start = _any(
    "commission[a-z]*|operational|operating|operation|start|online|cod|built|install[a-z]*|connect[a-z]*|service|"
    "complet[a-z]*|accredit[a-z]*|date in",
    "inbetriebnahme|baujahr|投产|并网|投运|建成",
)
_is_time = _any("year|yr|date|period|quarter|time|ano|annee", "jahr|datum|年份|年度|日期|时间|^年$|季度")
_is_other_time = _any(
    "retire[a-z]*|decommission[a-z]*|img|image|updated?|planning|planned|submitted|expired|data|month|"
    "construction|researched|report[a-z]*|permi[a-z]+",
    "stillleg|registrier|aktualis|geplant|退役|更新|开工",
)
_PLACES = (
    _any("name|plant|project|station|site|id", "名称|电站|项目"),
    is_country_heading,
    _any("state|province|region|territory", "bundesland|省|自治区"),
    _any("place|location|area|zone", "地区|地点|区域|地名|所在地|位置"),
    _any("county|district|prefecture|authority|lga", "landkreis|地市|地级|^市"),
    _any("city|town|municipality|suburb|locality|commune|ort|stadt", "gemeinde$|城市|区县|^县|乡镇|所在市|所在县"),
)
_is_no_place = _any("accuracy|source|type|url|postcode|zip|operator|owner|capacity|[kmg]w", "面积|类型")
_is_latitude = _any("y?lat|latitud[a-z]*|lat ?dd", "breitengrad|纬度|北纬")
_is_longitude = _any("x?long?|lng|longitud[a-z]*|lon ?dd", "l(?:a|ae)ngengrad|经度|东经")
_is_north, _is_east = _any("northings?|y ?coord[a-z]*|y"), _any("eastings?|x ?coord[a-z]*|x")
_POWER = re.compile(
    r"(?<![a-z])([kmgt]w)(?:p|e|el|elec|dc|ac)?(?![a-z])|(千瓦|兆瓦|吉瓦)(?!时)|"
    r"(kilo|mega|giga)watts?\b| (w)(?:p|atts?)?$"
)
_MASS = re.compile(r"(?<![a-z])(mt|kt|kg|t|tons?|tonnes?)(?![a-z])|(吨)")
_SCALE = re.compile(
    r"(?<![\da-z])(10 ?000|10 ?4|1 ?000|000|10 ?3|10 ?6|thousand|million)s?(?: of)? ?$|(百万|万|千|亿) ?$"
)
_POWERS_OF_TEN = {
    **dict.fromkeys(("1000", "000", "103", "thousand", "千"), 3),
    **dict.fromkeys(("10000", "104", "万"), 4),
    **dict.fromkeys(("106", "million", "百万"), 6),
    "亿": 8,
    **{"w": -6, "kw": -3, "kilo": -3, "千瓦": -3, "kg": -3, "gw": 3, "giga": 3, "吉瓦": 3, "kt": 3, "tw": 6, "mt": 6},
}
_POWER_UNITS = {-6: "W", -3: "kW", 0: "MW", 1: "万千瓦", 3: "GW", 5: "亿千瓦", 6: "TW"}
_MASS_UNITS = {-3: "kg", 0: "t", 3: "kt", 4: "万吨", 6: "Mt"}
UNIT_SIZES = {unit: 10.0**power for units in (_POWER_UNITS, _MASS_UNITS) for power, unit in units.items()}  # in MW or t
_TOTAL_HINT = re.compile("total|sum|all|nation|world|gesamt|[计总全]", re.IGNORECASE)


def unit_in(text: str) -> str | None:
    """One of UNIT_SIZES: "thousand kW" is MW."""
    text = words(text)
    for pattern, units in ((_POWER, _POWER_UNITS), (_MASS, _MASS_UNITS)):
        if found := pattern.search(text):
            parts = (
                part for match in (found, _SCALE.search(text[: found.start()])) if match for part in match.groups()
            )
            return units.get(sum(_POWERS_OF_TEN.get(part.replace(" ", ""), 0) for part in parts if part))
    return None


def is_mass(unit: str) -> bool:
    return unit in _MASS_UNITS.values()


def is_total(text: str) -> bool:
    text = without_footnote(text)
    return plain(text) in TOTAL_SPELLINGS or _is_total(text)


def may_be_total(text: str) -> bool:
    """As `is_total`, but quick enough for every name of a register."""
    return bool(_TOTAL_HINT.search(text)) and is_total(text)


def is_plant_heading(heading: str) -> bool:
    """Not "Capacity, of which utility plants", which a yearbook has."""
    return _names_plants(heading) and not (is_segment(heading) and (is_capacity(heading) or unit_in(heading)))


def is_photovoltaic(text: str) -> bool:
    return is_solar(text) and not is_thermal(text)


def figures_in(text: str) -> str | None:
    """What the text calls the figures, if it says one thing only."""
    if SCRAP_WORDS.search(text) and not _is_without(text):
        return "scrap"
    if _is_cumulative(text) == _is_added(text):
        return None
    return "cumulative" if _is_cumulative(text) else "added"


def is_no_capacity(heading: str) -> bool:
    is_other = is_other_fuel(heading) and not SCRAP_WORDS.search(heading)
    is_measured = unit_in(heading) or figures_in(heading) == "cumulative"
    return is_other or _is_never_capacity(heading) or (_is_seldom_capacity(heading) and not is_measured)


def capacity_score(heading: str) -> float:
    figures = figures_in(heading)
    signs = 2 * is_capacity(heading) + 2 * bool(unit_in(heading)) + 2 * bool(figures) + 2 * is_solar(heading)
    if is_no_capacity(heading) or not signs:
        return 0
    better = 4 * is_direct_current(heading) + 3 * is_solar(heading) + (figures == "cumulative") + is_total(heading) / 2
    return 10 + signs + better + _is_whole_plant(heading) / 4 - is_alternating(heading) - 5 * is_segment(heading)


def year_score(heading: str) -> float:
    return 0 if _is_other_time(heading) or unit_in(heading) else 2 * _is_start(heading) + _is_time(heading)


def place_score(heading: str) -> float:
    """Higher for a finer kind of place."""
    if _is_no_place(heading):
        return 0
    return max((rank for rank, fits in enumerate(_PLACES, 1) if fits(heading)), default=0)


def lat_score(heading: str) -> float:
    return 2 if _is_latitude(heading) else _is_north(heading)


def lon_score(heading: str) -> float:
    return 2 if _is_longitude(heading) else _is_east(heading)


SCORES = {"place": place_score, "lat": lat_score, "lon": lon_score, "capacity": capacity_score, "year": year_score}
