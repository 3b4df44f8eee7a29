"""From the keys of a comparison to its instances, its columns and the list of its runs."""
