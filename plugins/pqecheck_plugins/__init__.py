"""The plugging strategies that ship with pqecheck."""
