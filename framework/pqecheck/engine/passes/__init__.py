"""The passes, one technique to a file. Each file says why the technique is sound, when it applies, and its limits.

`engine/schedules.py` says in which order they run.
"""
