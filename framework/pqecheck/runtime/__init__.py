"""Child processes with limits, and outside programs. One loop hears them all, and a keeper ends any orphan."""
