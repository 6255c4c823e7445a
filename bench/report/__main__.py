"""Writes the pages under results/: all of them, or those named."""
import os
import sys
import tempfile
from pathlib import Path

import analysis
import countries
import country
import errors
import frozen
import gpu
import kernel
import overnight
import overview
import python_calls
import speed
from common import HEPB, RESULTS, run

PAGES = dict(speed=speed.write, errors=errors.write, kernel=kernel.write, gpu=gpu.write, analysis=analysis.write, overnight=overnight.write,
             papers=lambda _: run(HEPB, "reproduce", "-o", RESULTS / "papers", "--force"))
PAGES["python"] = python_calls.write
if "HEPB_DATA" in os.environ:
    PAGES["countries"] = countries.write
    PAGES["country"] = country.write
    PAGES["frozen"] = frozen.write
    PAGES["overview"] = overview.write

RESULTS.mkdir(exist_ok=True)
with tempfile.TemporaryDirectory() as folder:
    for name in sys.argv[1:] or PAGES:
        print(f"measuring {name}", flush=True)
        PAGES[name](Path(folder))
