"""Makes the self-contained engine, for setup.py and packaging/build. None of this is installed."""
