"""The YAML presets, installed as data."""
