"""Importing a national register of plants, and refusing one beyond the limit."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import xlsxwriter

from benchmarks.measures import Measure, run_command
from model.files.importing.table import MOST_ROWS

_PLANTS = 100_000


def _register(count: int) -> pd.DataFrame:
    """Made-up plants all over Germany, with 16 columns."""
    random = np.random.default_rng(0)
    kw = random.lognormal(4, 1.5, count).round(2)
    days = pd.Timestamp("2000-01-01") + pd.to_timedelta(random.integers(0, 9000, count), unit="D")
    return pd.DataFrame(
        {
            "Unit ID": [f"U{number:09}" for number in range(count)],
            "Plant name": [f"Plant {number}" for number in range(count)],
            "Operator": [f"Operator {number}" for number in random.integers(0, 5000, count)],
            "State": random.choice(["Bayern", "Hessen", "Sachsen", "Brandenburg"], count),
            "Postcode": random.integers(10_000, 99_999, count),
            "Latitude": random.uniform(48, 53.3, count).round(5),
            "Longitude": random.uniform(7, 14, count).round(5),
            "Technology": random.choice(["Solar PV", "Wind"], count, p=[0.97, 0.03]),
            "Status": random.choice(["Operating", "Planned"], count, p=[0.98, 0.02]),
            "Capacity DC (kW)": kw,
            "Capacity AC (kW)": (0.8 * kw).round(2),
            "Commissioning date": days.strftime("%d.%m.%Y"),
            "Mounting": random.choice(["Roof", "Ground"], count),
            "Tilt": random.integers(0, 45, count),
            "Azimuth": random.integers(90, 270, count),
            "Modules": (kw * 3).astype(int),
        }
    )


def _write_workbook(register: pd.DataFrame, file: Path) -> None:
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([list(register.columns), *register.to_numpy().tolist()]):
            sheet.write_row(number, 0, row)


def _run(file: Path, status: int) -> tuple[float, float]:
    run = run_command("import", file, file.with_suffix(".zip"), status=status)
    return run.seconds, run.peak_megabytes


def registers() -> Iterator[Measure]:
    register = _register(_PLANTS)
    with TemporaryDirectory() as scratch:
        files = {"CSV": Path(scratch) / "plants.csv", "workbook": Path(scratch) / "plants.xlsx"}
        register.to_csv(files["CSV"], index=False)
        _write_workbook(register, files["workbook"])
        for form, file in files.items():
            seconds, peak = _run(file, 0)
            yield Measure(f"Import {_PLANTS:,} plants, {form}, s", seconds, 10, detail=f"{register.shape[1]} columns")
            yield Measure(f"Peak memory of that import, {form}, MB", peak, 500)
        _register(MOST_ROWS + 1000).to_csv(files["CSV"], index=False)
        yield Measure(
            "Refuse a register beyond the limit, s", _run(files["CSV"], 2)[0], 3, detail="with Python's start"
        )
