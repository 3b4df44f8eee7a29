"""Comparisons: `plan` lists the runs, `run` carries them out and keeps the record, and `report` reads that."""
