"""The tables of a case: their columns, and the names that people give them."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal

from ..language.i18n import Text

FORMAT_VERSION = 1
LARGEST_AMOUNT = 1e15

Kind = Literal["text", "tier", "latitude", "longitude", "share", "money", "tonnes", "mw", "km", "year", "number"]


def plain(name: object) -> str:
    """A name without its case, width, accents, spaces and punctuation, for matching."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", str(name)).casefold())


def spellings(names: str) -> frozenset[str]:
    return frozenset(plain(name) for name in names.split(","))


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    help: Text
    also: str = ""  # other names, with commas between
    required: bool = False
    least: float = 0
    most: float = LARGEST_AMOUNT

    @property
    def is_numeric(self) -> bool:
        return self.kind not in ("text", "tier")


@dataclass(frozen=True)
class Table:
    name: str
    label: Text
    also: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]  # the columns that tell one row from another
    by_spelling: Mapping[str, Column] = field(init=False)

    def __post_init__(self) -> None:
        names = {s: c for c in self.columns for s in spellings(f"{c.name},{c.also}") if s}
        object.__setattr__(self, "by_spelling", names)

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.name == name), None)


_ID = Column(
    "id",
    "text",
    Text("A short code, unique among zones and sites."),
    "code,zone id,site id,facility id,identifier,编号,代码,编码,标识,设施编号,站点编号,客户区编号",
    required=True,
)
# These name the place only where no other column does. Beside one, they say where it lies.
_AREAS = (
    "province,state,province name,state name,省份,省,省区,省市,省区市,省市区,省级行政区,省自治区直辖市,"
    "市,市州,地州,盟市,县"
)
_AREA_SPELLINGS = spellings(f"{_AREAS},country,country code,国家")


def is_area(heading: object) -> bool:
    """Whether a column holds provinces, countries or the like, whatever follows in brackets: 省（区、市）."""
    return plain(re.split("[(（/]", str(heading))[0]) in _AREA_SPELLINGS


_NAME = Column(
    "name",
    "text",
    Text("The name shown on the map."),
    f"名称,{_AREAS},place,place name,city,city name,town,town name,county,county name,region,district,prefecture,"
    "municipality,地级行政区,县市区,乡镇,区域,"
    "location,zone,zone name,site,site name,facility,facility name,name en,"
    "english name,地名,城市,地市,地级市,区县,地区,地点,客户区,设施名称,站点名称,企业名称,英文名,英文名称",
)
_NAME_ZH = Column("name_zh", "text", Text("The name in Chinese."), "chinese name,name cn,中文名,中文名称")
_LAT = Column("lat", "latitude", Text("Latitude in degrees (WGS84)."), "latitude,纬度,北纬", least=-90, most=90)
_LON = Column(
    "lon", "longitude", Text("Longitude in degrees (WGS84)."), "longitude,lng,long,经度,东经", least=-180, most=180
)
_SOURCE = Column(
    "source",
    "text",
    Text("Where the row comes from: paper, open data, estimate, assumption, placeholder, or your own words."),
    "data source,来源,数据来源",
)

ZONES = Table(
    "zones",
    Text("Zones"),
    "zone,places,cities,customers,customer zones,demand,scrap,客户区,用户区,区域,地区,城市,报废量",
    (
        _ID,
        _NAME,
        _NAME_ZH,
        _LAT,
        _LON,
        Column("scrap_mw", "mw", Text("Scrap in megawatts a year. Give this or scrap_t."), "mw,报废容量"),
        Column(
            "scrap_t",
            "tonnes",
            Text("Scrap in tonnes a year. Give this or scrap_mw."),
            "tonnes,tons,scrap tonnes,报废重量,报废吨数",
        ),
        Column(
            "distributed_share",
            "share",
            Text("The share of the scrap from rooftop and other small systems, 0 to 1."),
            "distributed,rooftop share,分布式占比,分布式比例",
            most=1,
        ),
        Column("landfill_cost", "money", Text("The fee for a tonne left uncollected here. Blank uses the setting.")),
        _SOURCE,
    ),
    ("id",),
)
# A heading with one of these words means scrap_mw or scrap_t, whichever its unit says.
SCRAP_WORDS = re.compile("scrap|waste|retire|decommission|报废|退役|废旧|废弃", re.IGNORECASE)

SITES = Table(
    "sites",
    Text("Sites"),
    "site,facilities,facility,candidates,candidate sites,设施,候选设施,候选点,候选地点,站点,选址,场址",
    (
        _ID,
        Column(
            "tier",
            "tier",
            Text("collection, dismantling, remanufacturing or disposal."),
            "type,site type,facility type,kind,level,stage,category,层级,类型,类别,设施类型,环节",
            required=True,
        ),
        _NAME,
        _NAME_ZH,
        _LAT,
        _LON,
        Column(
            "fixed_cost",
            "money",
            Text("What the site costs a year when open."),
            "fixed,fixed costs,annual fixed cost,固定成本,年固定成本,固定投资,固定投资成本,固定费用",
            required=True,
        ),
        Column(
            "unit_cost",
            "money",
            Text("The cost of handling one tonne. A negative cost is revenue."),
            "processing cost,variable cost,cost per tonne,cost per t,单位成本,处理成本,单位处理成本,可变成本",
            required=True,
            least=-LARGEST_AMOUNT,
        ),
        Column(
            "min_t",
            "tonnes",
            Text("The least an open site handles, in tonnes a year. Blank is 0."),
            "min,minimum,min capacity,minimum capacity,min throughput,minimum throughput,"
            "最小处理量,最低处理量,最小处理能力,最小容量,处理能力下限,容量下限,下限",
        ),
        Column(
            "max_t",
            "tonnes",
            Text("The most the site handles, in tonnes a year. Blank is unlimited."),
            "max,maximum,capacity,max capacity,maximum capacity,max throughput,maximum throughput,"
            "最大处理量,最高处理量,最大处理能力,最大容量,处理能力上限,容量上限,上限,处理能力,年处理能力,容量,产能",
            most=inf,
        ),
        Column(
            "build_cost",
            "money",
            Text("What building the site costs. It is paid once, and spread over the site's life. Blank is 0."),
            "建设成本",
        ),
        _SOURCE,
    ),
    ("id",),
)

LANES = Table(
    "lanes",
    Text("Distances"),
    "lane,distances,distance,road distances,distance matrix,routes,km,距离,运输距离,距离矩阵,线路,里程",
    (
        Column(
            "from", "text", Text("The id of the zone or site that sends."), "origin,from id,起点,出发地,始发地", True
        ),
        Column("to", "text", Text("The id of the site that receives."), "destination,to id,终点,目的地", True),
        Column(
            "km",
            "km",
            Text("The road distance, in place of the estimate. Write closed if nothing may travel this way."),
            "distance,road distance,距离,运输距离,里程,公里",
        ),
        Column(
            "cost_per_t",
            "money",
            Text("The lane's own cost per tonne, in place of km × freight rate."),
            "cost per tonne,cost,运费,单位运费,每吨运费,单位运输成本",
        ),
        _SOURCE,
    ),
    ("from", "to"),
)

SETTINGS = Table(
    "settings",
    Text("Settings"),
    "setting,parameters,params,config,设置,参数,参数设置,模型参数",
    (
        Column(
            "key",
            "text",
            Text("The name of a setting."),
            "setting,parameter,name,参数,参数名,参数名称,设置,设置项,名称,键,项目",
            True,
        ),
        Column("value", "text", Text("Its value."), "值,数值,取值,参数值"),
        _SOURCE,
    ),
    ("key",),
)

PLANS = Table(
    "plans",
    Text("Named plans"),
    "plan,方案,选址方案",
    (
        Column(
            "plan", "text", Text("The plan's name, on one row for each of its sites."), "plan name,方案,方案名称", True
        ),
        Column("site", "text", Text("The id of a site that the plan opens."), "site id,设施,设施编号,站点", True),
        _SOURCE,
    ),
    ("plan", "site"),
)

INSTALLS = Table(
    "installs",
    Text("Installed capacity"),
    "installations,installed capacity,装机,装机容量,累计装机,累计装机容量",
    (
        Column(
            "zone",
            "text",
            Text("The zone's id or name, for a series of its own. Leave all blank for one series for the region."),
            "zone id,zone name,区域,地区,客户区",
        ),
        Column("year", "year", Text("The year."), "年,年份,年度", True, 1950, 2200),
        Column(
            "cumulative_mw",
            "mw",
            Text("All capacity installed up to the end of that year, in megawatts."),
            "cumulative,cumulative capacity,累计装机,累计装机量,累计装机容量",
            required=True,
        ),
        _SOURCE,
    ),
    ("zone", "year"),
)

MATERIALS = Table(
    "materials",
    Text("Materials"),
    "material,材料,回收材料",
    (
        Column("material", "text", Text("The material's name."), "材料,材料名称", True),
        _NAME_ZH,
        Column(
            "crystalline_share", "share", Text("Its share of a crystalline module's mass."), "晶硅占比", True, most=1
        ),
        Column("thin_film_share", "share", Text("Its share of a thin-film module's mass."), "薄膜占比", True, most=1),
        Column("recovery_yield", "share", Text("The share of it that is recovered."), "yield,回收率", True, most=1),
        Column("avoided_kg_per_kg", "number", Text("The kg of CO₂e avoided by each kg recovered."), "减排系数"),
        Column("price_per_t", "money", Text("What one recovered tonne sells for."), "price per tonne,每吨价格"),
        _SOURCE,
    ),
    ("material",),
)

COST_BOOK = Table(
    "cost_book",
    Text("Cost book"),
    "成本手册",
    (
        Column("key", "text", Text("The name of a figure."), required=True),
        Column("low", "text", Text("The low end of its published range.")),
        Column("central", "text", Text("The value that the case started from."), required=True),
        Column("high", "text", Text("The high end of its published range.")),
        replace(_SOURCE, also="label"),
        Column("basis", "text", Text("Where the figure comes from.")),
        Column("price_year", "text", Text("The year whose prices the central value is in. Nothing is indexed.")),
    ),
    ("key",),
)

# Stored cases may have text columns of these names. So among the sites and the materials they are extra columns,
# which count only if the materials give some process's yields as numbers.
PROCESS = Column(
    "process",
    "text",
    Text("The name of a process, such as bulk, whose yields are in the materials' column yield_bulk."),
    "technology,工艺,处理工艺",
)
PROCESS_EMISSIONS = Column(
    "treatment_emissions",
    "number",
    Text("The kg of CO₂e that remanufacturing a tonne emits here, on top of the setting. Blank is 0."),
    "process emissions,处理排放",
)
YIELD_PREFIX = "yield_"

RECYCLERS = Table(
    "recyclers",
    Text("Recyclers that exist"),
    "recycler,existing recyclers,回收企业,现有回收企业,回收商",
    (
        replace(_ID, help=Text("A short code, unique among zones, sites and recyclers.")),
        replace(_NAME, also="名称,企业名称,firm,company,recycler,recycler name,name en,english name,英文名,英文名称"),
        _NAME_ZH,
        Column(
            "place",
            "text",
            Text("The town. It gives the position if lat and lon are blank."),
            "town,city,location,地点,城市,地名,所在地",
        ),
        _LAT,
        _LON,
        Column(
            "gate_fee",
            "money",
            Text("What it charges for a tonne, with nothing more to pay. Below zero, it buys the modules."),
            "fee,price,fee per tonne,price per tonne,处理费,处理价格,收费,价格",
            required=True,
            least=-LARGEST_AMOUNT,
        ),
        replace(
            next(column for column in SITES.columns if column.name == "max_t"),
            help=Text("The most that it takes from this region, in tonnes a year. Blank is unlimited."),
        ),
        PROCESS,
        PROCESS_EMISSIONS,
        Column(
            "first_year",
            "year",
            Text("The first year in which it takes modules. Blank means that it does already."),
            "start year,opens,投产年份,起始年份",
            least=1950,
            most=2200,
        ),
        _SOURCE,
    ),
    ("id",),
)

VINTAGES = Table(
    "vintages",
    Text("Modules by year of make"),
    "vintage,组件年代,各年组件",
    (
        Column("year", "year", Text("The year in which the modules were made."), "年,年份,年度", True, 1950, 2200),
        Column(
            "tonnes_per_mw",
            "number",
            Text("What a megawatt of them weighs. Further columns, named after materials, give shares of their mass."),
            "t per mw,组件重量",
            required=True,
            least=0.001,
            most=1e6,
        ),
        _SOURCE,
    ),
    ("year",),
)

TABLES = {
    table.name: table
    for table in (ZONES, SITES, RECYCLERS, LANES, SETTINGS, PLANS, INSTALLS, MATERIALS, VINTAGES, COST_BOOK)
}

_TIER_SPELLINGS = {
    "collection": "collection,collect,collecting,recycling,回收,收集",
    "dismantling": "dismantling,dismantle,dismantler,disassembly,dismantling processing,拆解,拆解处理,拆卸,拆卸处理",
    "remanufacturing": "remanufacturing,remanufacture,remanufacturer,reman,再制造,再生利用",
    "disposal": "disposal,waste disposal,waste treatment,landfill,"
    "处置,最终处置,废弃物处理,废弃物处置,废物处理,废物处置,填埋",
}
_SITE_WORDS = ",centre,center,centres,centers,site,sites,plant,facility,point,agency,中心,机构,点,站,厂,场,企业"
TIER_BY_SPELLING = {
    name + word: tier
    for tier, names in _TIER_SPELLINGS.items()
    for name in spellings(names)
    for word in spellings(_SITE_WORDS)
}

RATE_KEY = "exchange_rate"
SCHEME_KEY = "scheme_target"
# Rows of the settings table that describe the case and are not levers.
CASE_KEYS = {
    "name": Text("The name of the case."),
    "name_zh": _NAME_ZH.help,
    "currency": Text("The currency of every cost and price, such as CNY or EUR."),
    RATE_KEY: Text("The CNY that one unit of the currency is worth. It converts the default costs and prices."),
    SCHEME_KEY: Text("The targets that a scheme starts from if it is given none, such as 2028=30%,2035=85%."),
    "format_version": Text("The version of this format: 1."),
}
SETTING_SPELLINGS = {
    spelling: key
    for key, names in {
        "name": "case name,名称,案例名称",
        "name_zh": "中文名,中文名称",
        "currency": "货币,币种",
        RATE_KEY: "汇率",
        "collection_rate": "τ,tau,回收率,收集率",
        "dismantling_rate": "α,alpha,拆解率,拆解比率",
        "remanufacturing_rate": "β,beta,再制造率,再生利用率",
        "carbon_price": "碳价,碳价格",
        "emission_factor": "排放因子,碳排放因子",
        "emission_cap": "排放上限",
        "freight_rate": "运价,运费,单位运输成本",
        "removal_cost": "拆除成本,拆卸成本,现场拆卸成本,现场拆卸费",
        "tonnes_per_mw": "tons per mw,组件重量",
        "detour_factor": "绕行系数",
        "year": "年份,规划年份",
        "lifetime": "寿命,组件寿命",
    }.items()
    for spelling in spellings(names)
}
