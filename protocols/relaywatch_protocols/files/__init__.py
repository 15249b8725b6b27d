"""File formats. `formats.py` lists them, and `bundles.py` gathers the files that belong together."""
