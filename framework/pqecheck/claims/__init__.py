"""From parsed files to a claim: what Y is, and which variable is which.

`sources` and `graph_source` make a CNF and a graph the same kind of thing. `prefix` and `projection` say what Y is,
and `pairing` which variable of the second file is which of the first. `verify`, `equiv` and `skolem` put those
together, each for its kind of claim.

Nothing here guesses. An input with two likely meanings is refused, with the flag or the edit that settles it.
Stored certificates rest on the exact numbers that variables get here, so those must not change.
"""
