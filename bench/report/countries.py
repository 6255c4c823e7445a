"""Calibrates every country, rewrites the shipped fits, and sets the results against what others have found."""
import csv
import json
import math
import os
import re
import shutil
import statistics
import subprocess
import time
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import h5py
import openpyxl
from common import HEPB, ROOT, page, run, table

SHIPPED = ROOT / "src/Analysis/Countries/fits.json"
Row = dict[str, str]
REGIONS = dict(AFRO="AFR", EMRO="EMR", EURO="EUR", PAHO="AMR", SEARO="SEAR", WPRO="WPR")
SOURCES = {"gbd": "GBD", "who": "WHO", "who-2015": "WHO, 2015", "cda": "CDA Foundation", "deaths": "deaths",
           "cancers": "new cancers"}
CHECKED = ("GMB", "NGA", "IND", "CHN", "DEU")


def data() -> Path:
    return Path(os.environ["HEPB_DATA"])


def rows(path: Path, encoding: str = "utf-8", delimiter: str = ",") -> list[Row]:
    with path.open(encoding=encoding, newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def once(scratch: Path, name: str, *words: object) -> Any:
    """A command's JSON, with its seconds and peak memory."""
    kept = scratch / f"{name}.run"
    if not kept.exists():
        start = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", *map(str, (HEPB, *words, "--json", "--force"))],
                              capture_output=True, text=True, check=True)
        usage = dict(seconds=time.perf_counter() - start, megabytes=int(done.stderr.split()[-1]) / 1000)
        kept.write_text(json.dumps(json.loads(done.stdout) | usage))
    return json.loads(kept.read_text())


def calibrate(scratch: Path, name: str, *words: object) -> tuple[Any, list[Row]]:
    summary = once(scratch, name, "calibrate", "--all", "--data", data(), "-o", scratch / f"{name}.json", *words)
    return summary, rows(scratch / f"{name}-views.csv")


def project(scratch: Path, name: str, *words: object) -> Any:
    """On the downloaded files alone."""
    for row in rows(data() / "downloads.csv"):
        (scratch / "data" / row["path"]).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(data() / row["path"], scratch / "data" / row["path"])
    return once(scratch, name, "country", *words, "--data", scratch / "data", "--fits", SHIPPED, "-o", scratch / name)


class Projection:
    def __init__(self, path: Path) -> None:
        self.years: dict[int, list[Row]] = defaultdict(list)
        for row in rows(path):
            self.years[int(row["year"])].append(row)

    def total(self, column: str, year: int, youngest: int = 0, end: int = 100) -> float:
        return sum(float(row[column]) for row in self.years[year][youngest:end])

    def prevalence(self, year: int, youngest: int = 0, end: int = 100) -> float:
        return self.total("hbsag", year, youngest, end) / self.total("people", year, youngest, end)


def factor(pairs: Iterable[tuple[float, float]]) -> str:
    return f"{math.exp(statistics.fmean(abs(math.log(ours / theirs)) for ours, theirs in pairs)):.2f}"


def yearly(scratch: Path, codes: list[str]) -> dict[str, dict[str, list[float]]]:
    """Of each country: people and deaths by year, and the under-fives with their carriers."""
    totals = {}
    for code in codes:
        own = Projection(scratch / f"all/{code}.csv")
        totals[code] = {name: [own.total(column, year, 0, end) for year in range(1950, 2101)] for name, column, end in
                        (("people", "people", 100), ("deaths", "deaths", 100), ("carriers", "hbsag", 100),
                         ("children", "people", 5), ("young carriers", "hbsag", 5))}
    return totals


def population(totals: dict[str, dict[str, list[float]]], places: dict[str, Row]) -> str:
    un: dict[str, float] = defaultdict(float)
    for sex in "FM":
        for row in rows(data() / f"demography/wpp2019/pop{sex}.txt", delimiter="\t"):
            un[row["country_code"]] += 1000 * float(row["2020"])
    off = {code: own["people"][70] / un[places[code]["un_code"]] - 1 for code, own in totals.items()}
    worst = sorted(off, key=lambda code: -abs(off[code]))
    return (f"In 2020, {sum(abs(share) <= 0.015 for share in off.values())} of {len(off)} countries are within 1.5% of "
            f"the UN's population. The median is {abs(off[worst[len(worst) // 2]]):.2%} off, and the worst "
            f"are {', '.join(f'{code} {off[code]:+.2%}' for code in worst[:5])}.")


def deaths(scratch: Path, totals: dict[str, dict[str, list[float]]]) -> str:
    theirs: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for row in rows(data() / "targets/burnet/deaths.csv"):
        for cause in ("acute", "cirrhosis", "cancer") if row["year"] == "2019" and row["iso3"] in totals else ():
            theirs[row["iso3"]][cause] += float(row[f"deaths_{cause}"])
    ratios = {code: totals[code]["deaths"][69] / sum(causes.values()) for code, causes in theirs.items()}
    outside = [f"{code} {ratio:.2f}" for code, ratio in ratios.items() if not 0.5 <= ratio <= 2]
    gambia = Projection(scratch / "all/GMB.csv")
    cancers = sum(float(row["new_cancers"]) for row in rows(data() / "targets/burnet/cancer_incidence.csv")
                  if (row["iso3"], row["year"]) == ("GMB", "2019"))
    cda = next(float(row["prevalence"]) for row in rows(data() / "targets/imperial/hbsag_prevalence.csv")
               if (row["iso3"], row["group"]) == ("GMB", "old"))
    return f"""
Deaths in 2019 are within twofold of the estimate in {len(ratios) - len(outside)} of {len(ratios)} countries. Ours over
theirs is outside that in: {", ".join(outside) or "none"}. Those countries have
{sum(totals[code]["deaths"][69] for code in theirs):,.0f} deaths against
{sum(sum(causes.values()) for causes in theirs.values()):,.0f}. All {len(totals)} have
{sum(own["carriers"][69] for own in totals.values()) / 1e6:.0f} million people with HBsAg.

""" + table(["The Gambia", "ours", "estimate"], [
        ["deaths, 2019", f"{gambia.total('deaths', 2019):.0f}", f"{sum(theirs['GMB'].values()):.0f}"],
        ["from cirrhosis", f"{gambia.total('cirrhosis_deaths', 2019):.0f}", f"{theirs['GMB']['cirrhosis']:.0f}"],
        ["new cancers, 2019", f"{gambia.total('new_cancers', 2019):.0f}", f"{cancers:.0f}"],
        ["HBsAg, 2016, against the CDA Foundation", f"{gambia.prevalence(2016):.1%}", f"{cda:.1%}"],
    ])


def agreement(summary: Any) -> str:
    return table(["source", "estimates", "typical factor apart", "ours over theirs"], [
        [SOURCES[row["source"]], row["estimates"], f"{row['typical_factor']:.2f}", f"{row['model_over_source']:.2f}"]
        for row in summary["sources"]])


def published(name: str, year: int, youngest: int, end: int) -> dict[str, float]:
    """A source's prevalence over the bands that lie within some ages."""
    sums: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for row in rows(data() / f"targets/burnet/{name}.csv"):
        if int(row["year"]) == year and youngest <= int(row["age_min"]) < end and row["population"]:
            sums[row["iso3"]][0] += float(row["prevalence"]) * float(row["population"])
            sums[row["iso3"]][1] += float(row["population"])
    return {code: carriers / people for code, (carriers, people) in sums.items() if carriers > 0}


def source_left_out(views: list[Row]) -> str:
    lines = []
    for title, first, youngest, end in (("all ages", "0", 0, 100), ("age 5", "5", 1, 10)):
        gbd, who = published("hbsag_prevalence", 2016, youngest, end), published("who_prev_long", 2019, youngest, end)
        later = published("hbsag_prevalence", 2019, youngest, end)
        own = {row["iso3"]: row for row in views
               if (row["source"], row["age_min"]) == ("cda", first) and row["iso3"] in gbd and row["iso3"] in who}
        who = {code: who[code] * gbd[code] / later[code] for code in own}
        rivals = [{code: float(row["model"]) for code, row in own.items()}, gbd, who,
                  {code: math.sqrt(gbd[code] * who[code]) for code in own}]
        lines.append([title, len(own), *(factor((rival[code], float(row["estimate"])) for code, row in own.items())
                                         for rival in rivals)])
    return table(["the CDA Foundation's 2016", "countries", "ours", "GBD", "WHO", "their geometric mean"], lines)


def years_left_out(views: list[Row]) -> str:
    def key(row: Row) -> tuple[str, ...]:
        return row["iso3"], row["source"], row["quantity"], row["age_min"]

    last = {key(row): row for row in sorted(views, key=lambda row: row["year"]) if row["fitted"] == "1"}
    lines = []
    for title, source, ages in (("GBD, ages 1 to 19", "gbd", range(20)), ("GBD, 20 to 59", "gbd", range(20, 60)),
                                ("WHO, under 5", "who", range(5)), ("WHO, 5 and over", "who", range(5, 6)),
                                ("deaths, by cause and age", "deaths", range(100))):
        own = [row for row in views if (row["source"], row["year"]) == (source, "2019")
               and int(row["age_min"]) in ages and key(row) in last]
        pairs = [(float(row["estimate"]), float(row["model"]), float(last[key(row)]["estimate"]),
                  float(last[key(row)]["model"])) for row in own]
        lines.append([title, len(own), factor((ours, theirs) for theirs, ours, _, _ in pairs),
                      factor((ours * then / ours_then, theirs) for theirs, ours, then, ours_then in pairs),
                      factor((then, theirs) for theirs, _, then, _ in pairs)])
    return table(["2019", "estimates", "ours", "their last value times our trend", "their last value"], lines)


def gambian_surveys(scratch: Path) -> str:
    gambia = Projection(scratch / "all/GMB.csv")
    groups: dict[tuple[str, ...], list[tuple[int, int, float, float, float]]] = defaultdict(list)
    for row in rows(data() / "prevalence/gambia_raw/hbsag_prevalence.csv", "cp1252"):
        years = [int(year) for year in re.findall(r"\d{4}", row["dp_period"])]
        if years and years[0] >= 1990:
            youngest = int(float(row["age_mean_years" if row["age_min_years"] == "NR" else "age_min_years"]))
            end = (youngest + 1 if row["age_min_years"] == "NR" else 100) if row["age_max_years"] == "NR" \
                else int(row["age_max_years"]) + 1
            ours = statistics.fmean(gambia.prevalence(year, youngest, end) for year in range(years[0], years[-1] + 1))
            line = (youngest, end - 1, float(row["sample_size"]), float(row["hbsag_positive_prop"]), ours)
            groups[row["dp_period"], row["paper_first_author"], row["pop_group_clinical"].split(" without")[0]].append(
                line)
            if years[0] - end >= 1989 or (years[0] - youngest > 1990 and end <= 22):
                groups["all", "", "**born from about 1990**"].append(line)
    lines = []
    for (period, author, whom), own in sorted(groups.items()):
        size = sum(line[2] for line in own)
        seen, ours = (sum(line[2] * value for line, value in zip(own, values)) / size
                      for values in ([line[3] for line in own], [line[4] for line in own]))
        lines.append([period, author, whom.lower(), f"{min(line[0] for line in own)} to {max(line[1] for line in own)}",
                      f"{size:,.0f}", f"{seen:.2%}", f"{ours:.2%}", f"{ours / seen:.2f}"])
        if author == "Peto":
            lines += [["", "", "", f"{youngest} to {oldest}", f"{people:,.0f}", f"{share:.2%}", f"{model:.2%}",
                       f"{model / share:.2f}"] for youngest, oldest, people, share, model in own]
    return table(["years", "first author", "whom", "ages", "people", "observed", "ours", "ratio"], lines)


def write_coverage(path: Path) -> None:
    """VIMC's baseline; its coverage of 2019 held; and that with the birth dose rising to 90% from 2020 to 2030."""
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["scenario", "vaccine", "country", "year", "coverage"])
        for row in rows(data() / "coverage/vimc_burnet/baseline.csv"):
            for year in range(1985, 2101):
                held = float(row[str(min(year, 2019))])
                rise = max(0, 0.9 - held) * min(max(year - 2019, 0) / 11, 1) if row["vaccine"] == "HepB_BD" else 0
                for name, share in (("baseline", float(row[str(year)])), ("held", held), ("raised", held + rise)):
                    writer.writerow([name, row["vaccine"], row["country_code"], year, share])


def impact(scratch: Path, places: dict[str, Row], totals: dict[str, dict[str, list[float]]]) -> tuple[str, str]:
    write_coverage(scratch / "coverage.csv")
    codes = [code for code in totals if places[code]["vimc_coverage"] == "1"]
    project(scratch, "vimc", *codes, "--coverage", scratch / "coverage.csv")
    died: dict[tuple[str, str, str], float] = defaultdict(float)
    for name in ("novac", "baseline", "held", "raised"):
        for row in rows(scratch / f"vimc/vimc/central/burden-{name}.csv"):
            born = int(row["year"]) - int(row["age"])
            for span, counts in (("lifetime", 2000 <= born <= 2030), ("so far", int(row["year"]) <= 2024),
                                 ("decade", 2020 <= born <= 2030)):
                died[name, span, row["country"]] += float(row["deaths"]) if counts else 0

    def averted(first: str, second: str, span: str, among: Iterable[str]) -> float:
        return sum(died[first, span, code] - died[second, span, code] for code in among)

    theirs = [code for code in codes if places[code]["vimc_impact"] == "1"]
    so_far = sum(float(row["deaths_averted_hepb"]) + float(row["deaths_averted_hepb_bd"])
                 for row in rows(data() / "impact/vimc_2024_averted.csv") if row["iso3"] in theirs)
    vimc = table(["deaths averted by vaccination, millions", "ours", "VIMC's"], [
        ["cohorts of 2000 to 2030, over their lives", f"{averted('novac', 'baseline', 'lifetime', theirs) / 1e6:.1f}",
         "38 (26 to 52)"],
        ["in the years 2000 to 2024", f"{averted('novac', 'baseline', 'so far', theirs) / 1e6:.2f}",
         f"{so_far / 1e6:.2f}"]])

    listed = {row["iso3"] for row in rows(data() / "targets/imperial/hbsag_prevalence.csv")} | {"CHN"}
    book = openpyxl.load_workbook(data() / "impact/imperial_2021_birth_dose_regions.xlsx")
    years, lives = ({row[0]: row for row in sheet.iter_rows(values_only=True)} for sheet in book)
    lines = []
    for region in (*REGIONS, "Global"):
        own = [code for code in codes if code in listed and places[code]["who_region"] == REGIONS.get(
            region, places[code]["who_region"])]
        above = [year for year in range(151) if sum(totals[code]["young carriers"][year] for code in own)
                 > 0.001 * sum(totals[code]["children"][year] for code in own)]
        lines.append([region, len(own), f"{averted('held', 'raised', 'decade', own):,.0f}", lives[region][3],
                      "after 2100" if above[-1] == 150 else 1951 + above[-1], years[region][1]])
    header = ["region", "countries", "deaths averted, ours", "Imperial's", "under five at 0.1%, ours", "Imperial's"]
    return f"Ours are for the {len(theirs)} of VIMC's 112 countries of 2024 that can be modelled.\n\n{vimc}", table(
        header, lines)


def policies(scratch: Path) -> str:
    """The pages' coarse runs against compare, and the best ages."""
    lines = []
    for code in CHECKED:
        coarse = rows(scratch / f"all/{code}-policies.csv")[1:]
        fine = once(scratch, f"compare-{code}", "compare", scratch / f"all/{code}.toml",
                    *(scratch / f"all/policies/{code}-{row['policy']}.toml" for row in coarse),
                    "--from", 2026, "--discount", 0.03)["policies"]
        lines.append([code, *(
            f"{float(row['dalys_averted']) / got['dalys']['averted']['mean'] - 1:+.1%}" if float(row["cost_added"])
            else "" for row, got in zip(coarse, fine))])
    return table(["DALYs averted", *(row["policy"] for row in coarse)], lines)


def carriers_by_age(scratch: Path, years: Iterable[int], per_year: int, *settings: str) -> tuple[Any, Any]:
    """The Gambia's people with HBsAg, and all its people, by year and then at so many points in each year of age."""
    words = (f"profiles={list(years)}", f"age_every={1 / per_year}", "tolerance=3e-5", *settings)
    run(HEPB, "run", scratch / "all/GMB.toml", "-o", scratch / "profiles.h5", "--force",
        *(word for setting in words for word in ("--set", setting)))
    with h5py.File(scratch / "profiles.h5") as file:
        profiles = {name: file[name][0] for name in file if name.endswith("_by_age")}
    return (sum(profile for name, profile in profiles.items() if name.split("_")[0] not in ("S", "V", "R")),
            sum(profiles.values()))


def by_age(scratch: Path) -> str:
    years = range(1990, 2051)
    fine = carriers_by_age(scratch, years, 32)[0][:, 1::2] / 16
    gambia = Projection(scratch / "all/GMB.csv")
    lines = []
    for width in (1, 5):
        errors = sorted(abs(gambia.total("hbsag", year, age, age + width) / sum(own[16 * age:16 * (age + width)]) - 1)
                        for year, own in zip(years, fine) for age in range(0, 70, width))
        lines.append([f"{width}", *(f"{errors[int(share * (len(errors) - 1))]:.2%}" for share in (0.5, 0.9, 0.99, 1))])
    return table(["years of age together", "median", "90th centile", "99th", "worst"], lines)


def trial(scratch: Path) -> str:
    """Only those born early in 1987 are vaccinated, so they meet the force of infection that the controls do."""
    seen = {row["paper_first_author"]: row
            for row in rows(data() / "prevalence/gambia_raw/infant_vaccine_efficacy.csv", "cp1252")}
    ages = {"Fortuin": 4, "Viviani": 9, "Van der Sande": 15, "Peto": 19}

    def carriage(*settings: str) -> list[float]:
        carriers, people = carriers_by_age(scratch, (1987 + age for age in ages.values()), 8, *settings)
        return [carriers[time, 8 * age - 1] / people[time, 8 * age - 1] for time, age in enumerate(ages.values())]

    vaccinated = 'infant_series="if(t >= 1987 and t < 1987.5, 1, 0)"'
    controls, whole, timely = (carriage("infant_series=0"), carriage(vaccinated),
                               carriage(vaccinated, "first_month_dose=0.58"))
    return table(["first author", "age", "efficacy against HBsAg", "ours", "ours, if only the 58% by day 28 gained"], [
        [author, age,
         "{:.0%} ({:.0%} to {:.0%})".format(*(float(seen[author][f"vaccine_efficacy{end}"])
                                              for end in ("", "_ci_lower", "_ci_upper"))),
         f"{1 - whole[index] / controls[index]:.0%}", f"{1 - timely[index] / controls[index]:.0%}"]
        for index, (author, age) in enumerate(ages.items())])


def best_ages(scratch: Path) -> str:
    lines = []
    for code in CHECKED[:3]:
        got = once(scratch, f"vaccinate-{code}", "vaccinate", scratch / f"all/{code}.toml", "--freeze", 2026,
                   "--set", "budget=0.5")
        lines.append([code, f"{got['r0']:.2f}", ", ".join(f"{age:.2f}" for age in got["ages"]),
                      f"{got['r_control']:.2f}", f"{got['seconds']:.0f}"])
    return table(["country", "r0", "best ages", "r_control", "seconds"], lines)


def write(scratch: Path) -> None:
    fit, _ = calibrate(scratch, "fits")
    shutil.copyfile(scratch / "fits.json", SHIPPED)
    runs = [project(scratch, name, "--all") for name in ("all", "second", "third")]
    world, times = runs[0], sorted(one["seconds"] for one in runs)
    places = {row["iso3"]: row for row in rows(data() / "countries.csv")}
    totals = yearly(scratch, [country["iso3"] for country in world["countries"]])
    size = sum(path.stat().st_size for path in (scratch / "all").rglob("*") if path.is_file()) / 1e6
    vimc, imperial = impact(scratch, places, totals)
    learnt = ", ".join(f"{SOURCES[name]} {fit['deviations'][name]:.2f}" for name in ("gbd", "who", "cda"))
    page("countries", "Every country", f"""
[The manual](../docs/countries.md) and [the calibration](../docs/calibration.md) give the methods. `HEPB_DATA` names the
folder of all the files. A typical factor is the geometric mean of the larger value over the smaller.

**No national serosurvey was fitted or looked at, so the error against those is not known here.** Outside The Gambia,
every comparison below is with another model.

## Time

Each is a whole process. The first was run three times, and the second once.

{table(["command", "countries", "seconds", "peak MB"], [
    ["`country --all`, on the downloaded files", len(totals), ", ".join(f"{seconds:.0f}" for seconds in times),
     f"{max(one['megabytes'] for one in runs):.0f}"],
    [f"`calibrate --all`, {fit['rounds']} rounds", fit["countries"], f"{fit['seconds']:.0f}",
     f"{fit['megabytes']:.0f}"]])}

The first writes {size:.0f} MB. Its largest error estimate is
{max(country["error_estimate"] for country in world["countries"]):.1e}. The shipped fits take
{SHIPPED.stat().st_size / 1e3:.0f} kB. Countries that had not settled: {", ".join(fit["unsettled"]) or "none"}.

## Population

{population(totals, places)}
Residual migration is [bounded and averaged over five years](../docs/tables.md#migration-as-a-residual),
and lags behind the Gulf states' waves of young workers.

## What was fitted

This is agreement, and no validation.
{deaths(scratch, totals)}

{agreement(fit)}

The learnt standard deviations of a source's log error in one country are: {learnt}.

## A source left out

`calibrate --leave-out cda`, and the typical factor by which each misses that source. WHO's 2019 is carried back to 2016
by GBD's trend, and the others' age 5 is their ages 1 to 9.

{source_left_out(calibrate(scratch, "no-cda", "--leave-out", "cda")[1])}

## Years left out

`calibrate --until 2005`, and the typical factor by which 2019 is missed. Our level lies between the sources, so the
middle column shows the trend alone. The last values are of 2005 for GBD, 1990 for WHO and 2000 for deaths.

{years_left_out(calibrate(scratch, "early", "--until", 2005)[1])}

## The Gambia's surveys since 1990

None is fitted. They are not a blind test, though: the model's structure and priors were revised with them in view. Ours
is the whole population of each row's ages, both sexes, weighted by the rows' sizes. Keneba and Manduar (Whittle,
Van der Sande) are the two villages with the most infection, and their later rows are of the unvaccinated.

{gambian_surveys(scratch)}

The children's figures rest on how much a late first dose does against infection at birth. The Gambia's scenario takes
that from its trial of 1986 to 1990, for every vaccinated infant. Here is that trial at four ages. The first three
follow one group of vaccinees.

{trial(scratch)}

## Against VIMC

VIMC's baseline coverage against none, in central estimates. The 38 million is for 98 countries, which the data do not
list, and our lives end in 2100. {vimc}

## Against Imperial's birth dose

Deaths averted in the cohorts of 2020 to 2030, up to 2100, if the birth dose rises from its level of 2019 to 90% by 2030
(their scenario 2d). The year is for the present programme: ours holds 2024's coverage, and theirs is their scenario 1.
Ours are several times lower. Likely reasons, not separated here: in our model the series alone prevents most infection
by HBeAg-negative mothers, deaths are fitted to low estimates, and the cohorts are only 70 to 80 years old in 2100.

{imperial}

## Numerical error

`hbsag` in The Gambia's table by age, 1990 to 2050 and under 70, against a run at tolerance 3e-5. That run's profiles
are added up at 16 points in each year of age. The larger errors are in cohorts beside a sharp change in coverage.

{by_age(scratch)}

The policies on the pages, against `compare` at the scenario's tolerance. A blank is a policy that changes nothing.

{policies(scratch)}

## The best ages to vaccinate

`vaccinate --freeze 2026 --set budget=0.5`: enough for half of each birth cohort, with doses that cost the same at
any age.

{best_ages(scratch)}
""")
