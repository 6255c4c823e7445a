"""The README's picture: a country's burden and a sweep, as the Python package gives them."""
import os
from pathlib import Path

import matplotlib.pyplot as plt
from common import RESULTS, ROOT

import hepbgpu

DRAWS = 200


def write(_: Path) -> None:
    country = hepbgpu.country("GMB", data=os.environ["HEPB_DATA"], draws=DRAWS)
    sweep = hepbgpu.run(ROOT / "examples/vaccination-sweep.toml")
    figure, (by_age, deaths, swept) = plt.subplots(1, 3, figsize=(13, 3.3), constrained_layout=True)

    burden = country["burden"].set_index(["age", "year"])
    percent = (100 * burden["hbsag"] / burden["people"]).unstack().loc[:79]
    figure.colorbar(by_age.pcolormesh(percent.columns, percent.index, percent, cmap="magma_r"), ax=by_age)
    by_age.set(title="The Gambia: % who carry HBsAg", xlabel="year", ylabel="age")

    band = country["intervals"].query("series == 'deaths'")
    deaths.fill_between(band["year"], band["low"], band["high"], alpha=0.25, label=f"95% of {DRAWS} draws")
    deaths.plot(band["year"], band["median"])
    deaths.set(title="The Gambia: deaths a year from hepatitis B", xlabel="year", xlim=(1950, 2100), ylim=(0, None))
    deaths.legend(frameon=False, loc="upper left")

    dots = swept.scatter(sweep["contact"], sweep["psi"], c=100 * sweep["C"][:, -1] / 80, s=14, cmap="magma_r")
    figure.colorbar(dots, ax=swept)
    swept.set(title=f"A sweep of {sweep.sizes['member']:,}: % carriers after 100 years", xlabel="contact",
              ylabel="vaccination rate")
    figure.savefig(RESULTS / "overview.png", dpi=110)
