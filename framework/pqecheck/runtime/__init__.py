"""Child processes with limits, outside programs, statistics, and the safe writing of files."""
