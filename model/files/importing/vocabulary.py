"""The kinds of heading and of cell that publishers use. A score says how well a heading fits a role, from 0."""

from ...case.schema import SCRAP_WORDS
from ..cells.units import unit_in
from ..cells.words import has_any, is_total, words

_is_pv = has_any("pv", "photovolt|fotovolt|光伏")
is_solar = has_any("solar|pv|sun|solaire|zon", "photovolt|fotovolt|solare|zonne|光伏|太阳能")
is_thermal = has_any(
    "csp|thermal|concentra[a-z]+|heat[a-z]*|hot water|th?ermo[a-z]*|th?ermi[cqs][a-z]*", "solartherm|光热"
)
is_kind_of_module = has_any(
    "cpv|floating|roof(?:top)?|ground|fixed|track[a-z]*|axis|bifacial|crystalline|silicon|si|mono|poly|thin|cdte|cigs",
    "晶硅|薄膜|分布式|集中式|户用",
)
is_storage = has_any("battery|batteries|storage", "speicher|储能")
is_generator = has_any(
    "wind|gas|coal|lignite|oil|nuclear|waste|tidal|wave|petroleum|diesel|fossil|bioenergy|bagasse|wnd|ng|wat|"
    "onshore|offshore|cogeneration",
    "hydr[oa]|hidr[iaor]|eoli[ce]|biomas|biogas|geoth?erm|wasser|kohle|erdgas|风电|风力|风能|水电|火电|核电|煤|燃气|生物质",
)
_is_heat = has_any("csp|thermal", "solartherm|光热")
is_secondary = has_any("other|second[a-z]*|backup|(?<!level )[2-9]")
is_status = has_any(
    "^(?:(?:plant|project|unit|current|development|operat[a-z]+) )?(?:status|stage|fase|situacao|statut)$",
    "^betriebs ?status$|^(?:项目|电站|运行|建设)?状态$",
)
_is_running = has_any(
    "opera[a-z]+|op|sb|standby|active|online|existing|commissioned|connected|energi[sz]ed|live|running|completed?|"
    "built|installed|in (?:betrieb|service|use)|en service",
    "运行|运营|投产|并网|在运|建成|正常",
)
is_not_running = has_any(
    "planned|planning|proposed|announced|construc[a-z]+|awaiting|application|appeal|refused|withdrawn|abandoned|expired|"
    "revised|cancell?ed|shelved|retired|decommissioned|mothballed|permitted|committed|probable|approved|pipeline|development|closed|"
    "ceased|dismantled|demolished|inactive|pending|^(?:re|cn|ip|ts|[pltuv])$|"
    "(?:not|non|no longer|pre|to be|formerly) ?(?:yet |in )?(?:operat[a-z]+|service|built|commission[a-z]+|connected)",
    "planung|stillgelegt|在建|规划|核准|取消|退役|拆除|[未待拟停](?:[投并建运产]|开工)",
)
is_fuel_itself = has_any("fuel|fueltype|energy source|carrier|^technology$", "energietr|combustib|燃料|能源|电源")
is_end_of_life = has_any(
    "^(?:(?:year|date)(?: of)? )?(?:retire[a-z]+|decommission[a-z]+|shutdown|closure)(?: year| date)?$|^date out$",
    "endg[a-z]+ stilllegung|^退役(?:年份|日期|时间)$",
)
is_as_of = has_any("reference|ref|as of|survey[a-z]*", "stichtag|统计")
is_measure_heading = has_any("^(?:data type|indicator(?: name)?|measure|variable|series(?: name)?)$", "^指标(?:名称)?$")
is_country_heading = has_any("country|nation|iso", "国家")
is_part_of_year = has_any("quarter|qtr|month", "季度|月份|^月$")
is_year_to_date = has_any("ytd|year to date", r"前三季度|前 3 季度|(?<!\d)1 \d+ 月")
is_point = has_any("coordinates?|coords|geometry|geom|wkt|geo ?point|location|position", "坐标|经纬度")
measures_area = has_any("area", "面积|flache|flaeche")
_names_plants = has_any(
    "plant|project|station|site|generator|facility|farm|owner|operator", "anlage|einheit|电站|项目|企业"
)
_is_count = has_any("number|count|no of|quantity|nombre|numero de", "anzahl|数量|个数|户数|座数")
is_bare_value = has_any("^(?:obs )?values?$|^amount$|^figure$|statistics$", "^数值$")
is_unit_heading = has_any("^(?:units?|unit of measure|uom|einheit)$", "^(?:计量)?单位$")
is_share_of_whole = has_any("(?:on|off) ?grid|^utility|^distributed|^ground|^rooftop", "^集中式|^分布式")
is_direct_current = has_any("dc|[kmg]wp|[kmg]wdc|peak", "brutto|直流")
is_after_inverter = has_any("ac|[kmg]wac|net|summer|winter|inverter|minimum", "netto|wechselrichter|交流")
is_german_power = has_any("bruttoleistung|nettonennleistung")
is_part = has_any("^of which|^thereof|^davon", "^其中")
is_british = has_any("england|scotland|wales|united kingdom|uk|gb|bng|osgb|repd")
is_capacity = has_any(
    "capacity|cap|power|nameplate|size|installed|p nom|potencia|puissance|potenza", "leistung|容量|装机|规模"
)
_is_whole_plant = has_any("installed|nameplate", "装机")
_is_never_capacity = has_any(
    "[kmgt]wh|factor|cost|price|tariff|percent|share|ratio|turbines?|metering|growth|co 2|emissions?|"
    "per (?:capita|km|ha)",
    "发电量|千瓦时|同比|增速|增长|占比|比例|小时|利用率|减排",
)
_is_seldom_capacity = has_any(
    "generation|per(?! year)|year|date|id|code|name|type|number|count|quantity|status|source|area|rank",
    "数量|户数|面积|排名|anzahl|datum",
)
is_segment = has_any(
    "distributed|utility|households?|rooftop|residential|commercial|ground|of which",
    "其中|分布式|集中式|户用|光伏电站$",
)
_is_without = has_any(
    "(?:before|net of|excl[a-z]*|incl[a-z]*|less|not) (?:retire|decommission)[a-z]*", "[含除未]已?(?:退役|报废)"
)
_is_cumulative = has_any("cumulative|cumulated|cum|accumulated|year end|stock", "累计|截至|年底|年末|kumul")
_is_added = has_any("added|additions?|new|newly|annual installations", "新增|zubau")
is_start = has_any(
    "commission[a-z]*|operational|operating|operation|start|online|cod|built|install[a-z]*|connect[a-z]*|service|"
    "complet[a-z]*|accredit[a-z]*|date in",
    "inbetriebnahme|baujahr|投产|并网|投运|建成",
)
_is_time = has_any("year|yr|date|period|quarter|month|time|ano|annee", "jahr|datum|年份|年度|日期|时间|^年$|季度")
_is_other_time = has_any(
    "retire[a-z]*|decommission[a-z]*|img|image|updated?|planning|planned|submitted|expired|data|"
    "construction|researched|report[a-z]*|permi[a-z]+",
    "stillleg|registrier|aktualis|geplant|退役|更新|开工",
)
is_state_heading = has_any("state|province|canton", "bundesland|kanton|省")
is_county_heading = has_any("parish", "county")
_PLACES = (
    has_any("name|plant|project|station|site|id", "名称|电站|项目"),
    is_country_heading,
    has_any("state|province|region|territory", "bundesland|省|自治区"),
    has_any("place|location|area|zone", "地区|地点|区域|地名|所在地|位置"),
    has_any("district|prefecture|authority|lga", "county|landkreis|地市|地级|^市"),
    has_any("city|town|municipality|suburb|locality|commune|ort|stadt", "gemeinde$|城市|区县|^县|乡镇|所在市|所在县"),
)
_is_no_place = has_any("accuracy|source|type|url|postcode|zip|operator|owner|capacity|[kmg]w", "面积|类型")
_is_latitude = has_any("y?lat|latitud[a-z]*|lat ?dd", "breitengrad|纬度|北纬")
_is_longitude = has_any("x?long?|lng|longitud[a-z]*|lon ?dd", "l(?:a|ae)ngengrad|经度|东经")
_is_north, _is_east = has_any("northings?|y ?coord[a-z]*|y"), has_any("eastings?|x ?coord[a-z]*|x")


def is_plant_heading(heading: str) -> bool:
    """Not "Number of plants" or "Capacity, of which utility plants", which a yearbook has."""
    is_share = is_segment(heading) and (is_capacity(heading) or unit_in(heading))
    return _names_plants(heading) and not _is_tally(heading) and not is_share


def _is_tally(heading: str) -> bool:
    return _is_count(heading) and not words(heading).endswith(" number")  # a plant number is its id


def is_other_fuel(text: str) -> bool:
    return is_generator(text) or is_storage(text) or _is_heat(text)


def is_photovoltaic(text: str) -> bool:
    return _is_pv(text) or (is_solar(text) and not is_thermal(text))


def is_running(text: str) -> bool:
    return _is_running(text) and not is_not_running(text)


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
    """DC beats everything else, as it measures the modules; then a solar column beats a general one. A part of the
    whole, such as rooftops, comes last. The table of headings in the tests holds these weights to their purpose.
    """
    figures = figures_in(heading)
    signs = 2 * is_capacity(heading) + 2 * bool(unit_in(heading)) + 2 * bool(figures) + 2 * is_solar(heading)
    if is_no_capacity(heading) or not signs:
        return 0
    better = 4 * is_direct_current(heading) + 3 * is_solar(heading) + (figures == "cumulative") + is_total(heading) / 2
    return 10 + signs + better + _is_whole_plant(heading) / 4 - is_after_inverter(heading) - 5 * is_segment(heading)


def year_score(heading: str) -> float:
    return 0 if _is_other_time(heading) or unit_in(heading) else 2 * is_start(heading) + _is_time(heading)


def place_score(heading: str) -> float:
    """Higher for a finer kind of place."""
    if _is_no_place(heading) or _is_tally(heading):
        return 0
    return max((rank for rank, fits in enumerate(_PLACES, 1) if fits(heading)), default=0)


def lat_score(heading: str) -> float:
    return 2 if _is_latitude(heading) else _is_north(heading)


def lon_score(heading: str) -> float:
    return 2 if _is_longitude(heading) else _is_east(heading)


SCORES = {"place": place_score, "lat": lat_score, "lon": lon_score, "capacity": capacity_score, "year": year_score}
