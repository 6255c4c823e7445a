"""What infant doses, a swept date and single-year tables cost in the country model."""
import csv
import statistics
from pathlib import Path

import numpy as np
from common import ROOT, table
from numpy.typing import NDArray
from overnight import measure
from workloads import host_limit

MEMBERS = 128
ROUNDS = 3

SWEEP = f"""
[sweep]
design = "sobol"
members = {MEMBERS}

[sweep.parameters]
child_transmission = {{ min = 0.005, max = 0.02 }}
adult_transmission = {{ min = 0.001, max = 0.004 }}
"""
DATE = "begin = { min = 1990, max = 2030 }\n"
DOSES = "vaccination.pulses = [" + ", ".join(
    f'{{ weeks = {weeks}, coverage = "if(t >= begin, 0.4, 0)" }}' for weeks in (6, 10, 14)
) + "]\n"

Values = NDArray[np.float64]


def bands(data: Path, *names: str) -> tuple[Values, Values, Values]:
    """The Gambia's rows of some WPP files, side by side: the start of each age band and period, and the values."""
    years: list[float] = []
    blocks = []
    for name in names:
        with (data / "demography/wpp2019" / name).open(encoding="latin-1") as file:
            header, *rows = csv.reader(file, delimiter="\t")
        own = [row for row in rows if row[1] == "Gambia"]
        columns = [index for index, title in enumerate(header) if title[:4].isdigit()]
        years += [float(header[index][:4]) for index in columns]
        blocks.append([[float(row[index]) for index in columns] for row in own])
        ages = [float(row[2].split("-")[0].rstrip("+")) for row in own]
    return np.array(ages), np.array(years), np.hstack(blocks)


def write_yearly(path: Path, ages: Values, years: Values, values: Values, single_ages: range) -> None:
    """Straight lines between the given points, taken at the middle of each year of age and at each year."""
    single_years = np.arange(1950, 2101)
    by_age = np.array([np.interp(np.array(single_ages) + 0.5, ages, column) for column in values.T])
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["age", *single_years])
        writer.writerows([age, *np.interp(single_years, years, row)] for age, row in zip(single_ages, by_age.T))


def yearly_tables(folder: Path, data: Path) -> str:
    """Writes mortality, the pattern of fertility and population by single age and year, and gives their keys."""
    keys = ["[parameters]"]
    layout = 'age = "age", year = "columns"'
    for sex, letter in (("female", "F"), ("male", "M")):
        ages, years, rates = bands(data, f"mx{letter}.txt")
        write_yearly(folder / f"mx{letter}.csv", ages + np.diff(ages, append=105) / 2, years + 2, rates, range(101))
        keys.append(f'mortality_{sex} = {{ file = "mx{letter}.csv", {layout} }}')
        ages, years, people = bands(data, f"pop{letter}.txt", f"pop{letter}projMed.txt")
        write_yearly(folder / f"pop{letter}.csv", ages + 2.5, years, 1000 * people / 5, range(101))
        keys.append(f'un_{sex} = {{ file = "pop{letter}.csv", {layout}, interpolate = "year" }}')
    ages, years, shares = bands(data, "percentASFR.txt")
    write_yearly(folder / "pattern.csv", ages + 2.5, years + 2, shares / 100 / 5, range(15, 50))
    keys.append(f'fertility_pattern = {{ file = "pattern.csv", {layout}, outside = 0 }}')
    return "\n".join(keys) + "\n"


def scenarios(folder: Path, data: Path) -> dict[str, Path]:
    base = f'base = "{ROOT}/examples/country/gambia.toml"\noutput.profiles = "none"\n'
    yearly = yearly_tables(folder, data)
    texts = {
        "five-year tables": base + SWEEP,
        "single-year tables": base + yearly + SWEEP,
        "five-year tables, doses and a date": base + DOSES + SWEEP + DATE,
        "single-year tables, doses and a date": base + DOSES + yearly + SWEEP + DATE,
    }
    paths = {name: folder / f"programme-{index}.toml" for index, name in enumerate(texts)}
    for name, text in texts.items():
        paths[name].write_text(text)
    return paths


def section(scratch: Path, data: Path) -> str:
    paths = scenarios(scratch, data)
    flags = ("--data", data, "-o", scratch / "out.h5", "--force")
    rounds = [[measure(scratch, "run", path, *flags) for path in paths.values()] for _ in range(ROUNDS)]
    rows = [
        [
            name,
            f"{MEMBERS / statistics.median(one[index][1] for one in rounds):.1f}",
            f"{statistics.median(one[index][1] / one[0][1] for one in rounds):.2f}",
            f"{max(one[index][0] for one in rounds):.0f}",
            *host_limit(path, "--data", data),
        ]
        for index, (name, path) in enumerate(paths.items())
    ]
    header = ["scenario", "members/s", "time against the first", "peak MB", "host limit, members/s",
              "against the CPU path"]
    return f"""
The Gambia from 1950 to 2100 at tolerance 1e-3, with both rates of transmission swept over {MEMBERS} members. The doses
are pulses at 6, 10 and 14 weeks, from a date that is swept between 1990 and 2030. The single-year tables of mortality,
fertility and population are interpolated from the five-year ones. Each figure is of a whole process, and the median of
{ROUNDS} rounds.

{table(header, rows)}
""".strip()
