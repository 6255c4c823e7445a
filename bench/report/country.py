"""The country tutorial, on the real files in the folder that HEPB_DATA names."""
import csv
import json
import os
import shutil
from pathlib import Path

import h5py
import programmes
from common import HEPB, RESULTS, ROOT, page, run, seconds, table

EXAMPLES = ROOT / "examples/country"
FIGURES = RESULTS / "country"
POSTERIOR = EXAMPLES / "gambia-posterior.csv"
UN_2020 = dict(gambia=2_416_664, niger=24_206_636)


def hepb(command: str, *words) -> str:
    return run(HEPB, command, *words, "--data", os.environ["HEPB_DATA"], "--force")


def projection(scratch: Path, name: str) -> tuple:
    hepb("run", EXAMPLES / f"{name}.toml", "-o", scratch / f"{name}.h5")
    with h5py.File(scratch / f"{name}.h5") as file:
        people, under5, migration = (file[series][0] for series in ("population", "hbsag_under5", "net_migration"))
    rates = 1000 * migration[:70] / people[:70]
    return (name, f"{people[70]:,.0f}", f"{people[70] / UN_2020[name] - 1:+.1%}", f"{migration[:70].sum():+,.0f}",
            f"{rates.min():+.1f} to {rates.max():+.1f}", f"{under5[35]:.1%}", f"{under5[65]:.1%}")


def pace(scratch: Path) -> str:
    shutil.copy(POSTERIOR, scratch / "draws.csv")
    scenario = scratch / "sweep.toml"
    scenario.write_text(f'base = "{EXAMPLES}/gambia.toml"\noutput.profiles = "none"\nsweep = {{ design = "table", file = "draws.csv" }}\n')
    count = len(list(csv.DictReader(POSTERIOR.open())))
    times = sorted(seconds(HEPB, "run", scenario, "--data", os.environ["HEPB_DATA"], "-o", scratch / "sweep.h5", "--force") for _ in range(3))
    return f"{count} members of the posterior, 1950 to 2100 at tolerance 1e-3, run at {count / times[1]:.0f} a second (whole process, median of three)"


def misses(predictions: dict) -> str:
    """HBsAg by survey year, with the rows weighted by their size."""
    rows = next(survey["rows"] for survey in predictions["surveys"] if survey["name"] == "hbsag")
    lines = []
    for year in sorted({row["year"] for row in rows}):
        own = [row for row in rows if row["year"] == year]
        size = sum(row["size"] for row in own)
        observed, predicted = sum(row["positives"] for row in own) / size, sum(row["size"] * row["model"]["mean"] for row in own) / size
        ages = f'{min(row["age_from"] for row in own):g} to {max(row["age_to"] for row in own):g}'
        lines.append((f"{year:g}", ages, f"{size:,}", f"{observed:.1%}", f"{predicted:.1%}", f"{predicted / observed:.1f}"))
    return "HBsAg, pooled by the time of the survey:\n\n" + table(["year", "ages", "people", "observed", "predicted", "ratio"], lines)


def write(scratch: Path) -> None:
    FIGURES.mkdir(exist_ok=True)
    gambia = EXAMPLES / "gambia.toml"
    fit = hepb("fit", gambia, "-o", POSTERIOR, "--plot", FIGURES / "fit.png")
    scores = hepb("predict", gambia, "--draws", POSTERIOR, "--plot", FIGURES / "prediction.png")
    (scratch / "predictions.json").write_text(hepb("predict", gambia, "--draws", POSTERIOR, "--json"))
    impact = hepb("compare", gambia, EXAMPLES / "gambia-birth-dose.toml", "--draws", POSTERIOR, "--from", 2025, "--discount", 0.03, "--plot", FIGURES / "impact.png")
    projections = [projection(scratch, name) for name in UN_2020]
    run(HEPB, "plot", scratch / "gambia.h5", "--series", "population,net_migration,hbsag_prevalence,hbsag_under5,deaths,dalys", "-o", FIGURES / "gambia.png", "--force")

    def block(text: str) -> str:
        return "```\n" + "\n".join(line for line in text.replace(f"{EXAMPLES}/", "").splitlines() if not line.startswith("Wrote ")).strip() + "\n```"

    page("country", "The country model", f"""
These are the steps of [the tutorial](../docs/country.md), which also credits the data. `HEPB_DATA` names their folder.

## Projections

Migration is the residual against the UN's population. Niger is not fitted.

{table(["scenario", "people in 2020", "against the UN", "net migrants, 1950 to 2019", "a year per 1,000", "HBsAg under five, 1985", "2015"], projections)}

![The Gambia, 1950 to 2100](country/gambia.png)

## Speed

{pace(scratch)}.

{programmes.section(scratch, Path(os.environ["HEPB_DATA"]))}

## The fit, on 1980 to 1989

{block(fit)}

![The fitted surveys](country/fit.png)

## The prediction of 1990 to 2015

{block(scores)}

{misses(json.loads((scratch / "predictions.json").read_text()))}

![The surveys that were held out](country/prediction.png)

## A birth dose of 90% by 2030

{block(impact)}

![Prevalence and totals under both policies](country/impact.png)
""")
