"""What the user chose: the keys of a configuration, the checks on them, and the plugins that they name."""
