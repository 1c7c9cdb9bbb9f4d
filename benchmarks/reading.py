"""Reading and checking large cases, and refusing those beyond the limits."""

import io
import os
import zipfile
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from time import sleep

import pandas as pd
import psutil

from benchmarks.generated import write_case
from benchmarks.measures import Measure, family_megabytes, timed
from model import InputError, load_case
from model.case import limits
from model.files.formats.spreadsheets import Book
from model.files.writing import save_case
from model.service.workers import WorkerPool
from model.tiers import TIERS, ZONE

_COUNTY = (136, 136, 17, 12, 17)
_TEN_TIMES = (1360, 150, 170, 120, 170)  # ten times the zones and the lanes, within the limit on sites


def growth() -> Iterator[Measure]:
    """Every lane is listed, which is the most that a case of the size can hold."""
    with TemporaryDirectory() as scratch:
        rows = {}
        for name, counts in (("small", _COUNTY), ("large", _TEN_TIMES)):
            folder = Path(scratch) / name
            rows[name] = write_case(folder, dict(zip((ZONE, *TIERS), counts, strict=True)), 0)
            save_case(load_case(folder), folder.with_suffix(".xlsx"))
        for form, suffix in (("CSV", ""), ("workbook", ".xlsx")):
            small, large = (min(timed(load_case, f"{scratch}/{name}{suffix}") for _ in range(2)) for name in rows)
            detail = f"{rows['small']:,} rows in {small:.2f} s, {rows['large']:,} in {large:.2f} s"
            ratio = large / rows["large"] / (small / rows["small"])
            yield Measure(f"Time a row at ten times the counties over once, {form}", ratio, 1.5, detail=detail)


def _zipped(files: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    return content.getvalue()


def _oversized() -> dict[str, bytes]:
    def zones(count: int) -> bytes:
        return b"id,lat,lon,scrap_t\n" + b"".join(b"Z%d,36,118,1\n" % at for at in range(count))

    def sites(count: int) -> bytes:
        rows = (f"S{at},{TIERS[at % 4]},36,118,1,1\n" for at in range(count))
        return ("id,tier,lat,lon,fixed_cost,unit_cost\n" + "".join(rows)).encode()

    book = Book()
    book.add_table("zones", pd.read_csv(io.BytesIO(zones(200_000))))
    lanes = b"from,to,km\n" + b"Z0,S0,1\n" * 2_000_000
    return {
        "21 MB.xlsx": bytes(21 * limits.MB),
        "201 MB unpacked.zip": _zipped({"zones.csv": bytes(201 * limits.MB)}),
        "a million zones.zip": _zipped({"zones.csv": zones(1_000_000), "sites.csv": sites(4)}),
        "200,000 zones.xlsx": book.to_bytes(),
        "1,001 sites.zip": _zipped({"zones.csv": zones(1), "sites.csv": sites(1001)}),
        "a million possible lanes.zip": _zipped({"zones.csv": zones(3000), "sites.csv": sites(1000)}),
        "2 million listed lanes.zip": _zipped({"zones.csv": zones(1), "sites.csv": sites(4), "lanes.csv": lanes}),
    }


def _refuse(path: Path) -> None:
    try:
        load_case(path)
    except InputError as error:
        if "limit" in str(error):
            return
    raise RuntimeError(f"{path.name} was not refused for its size")


def refusals() -> Iterator[Measure]:
    """In a process of their own, whose whole memory is counted."""
    seconds, peak = {}, 0.0
    with TemporaryDirectory() as scratch, WorkerPool(1) as pool:
        worker = psutil.Process(pool.submit(os.getpid).result())
        for name, content in _oversized().items():
            (file := Path(scratch) / name).write_bytes(content)
            refusal = pool.submit(timed, _refuse, file)
            while not refusal.done():
                peak = max(peak, family_megabytes(worker))
                sleep(0.01)
            seconds[name] = refusal.result()
    slowest = max(seconds, key=seconds.__getitem__)
    yield Measure("Slowest of 7 refusals, s", seconds[slowest], 2, detail=slowest)
    yield Measure("Peak memory while refusing, MB", peak, 500)
