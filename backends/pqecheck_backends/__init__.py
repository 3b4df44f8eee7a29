"""The SAT backends that ship with pqecheck."""
