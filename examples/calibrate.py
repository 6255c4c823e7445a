"""Sweeps a model, plots the sweep, and calibrates the model with SciPy. It writes calibration.png."""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import hepbgpu

scenario = {
    "model": "seicrv",
    "grid": {"years": 60},
    "parameters": {"beta": "contact * exp(-a / 40)"},
    "sweep": {
        "design": "sobol",
        "members": 1024,
        "parameters": {"contact": {"min": 0.1, "max": 0.6}, "psi": {"min": 0, "max": 0.1}},
    },
    "output": {"series": ["carriers"], "define": {"carriers": "integral(C) / 80"}},
}

# Made-up surveys: the share of carriers where contact = 0.35 and psi = 0.04, to three digits.
years = [5, 10, 20, 40, 60]
observed = np.array([0.0343, 0.0474, 0.0579, 0.0665, 0.0691])

with hepbgpu.Model(scenario) as model:
    # The sweep. Its best member is where the optimiser starts.
    sweep = model.run()
    misfit = ((sweep["carriers"].sel(time=years) - observed) ** 2).sum("time")
    best = sweep.isel(member=int(np.argmin(misfit.values)))

    def residuals(values: NDArray[np.float64]) -> NDArray[np.float64]:
        """A row of values is one member, in the order of model.names."""
        return np.asarray(model.run(values)["carriers"].sel(time=years).values[0] / observed - 1)

    # The solver's own error is about 1e-4, so differences are taken over longer steps than SciPy's usual ones.
    found = least_squares(residuals, [float(best[name]) for name in model.names], bounds=(0, 1), diff_step=1e-2)
    fitted = model.run(found.x)

for name, value in zip(model.names, found.x):
    print(f"{name} = {value:.4f}")

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), constrained_layout=True)
dots = left.scatter(sweep["contact"], sweep["psi"], c=sweep["carriers"].sel(time=60), s=10)
left.plot(*found.x, "r+", markersize=14)
left.set(xlabel="contact", ylabel="vaccination rate, psi")
figure.colorbar(dots, label="share of carriers in year 60")
band = sweep["carriers"].quantile([0.05, 0.95], "member")
right.fill_between(sweep["time"], *band, alpha=0.2, label="90% of the sweep")
right.plot(fitted["time"], fitted["carriers"][0], "r", label="calibrated")
right.plot(years, observed, "ko", label="made-up surveys")
right.set(xlabel="year", ylabel="share of carriers")
right.legend()
figure.savefig("calibration.png", dpi=120)
