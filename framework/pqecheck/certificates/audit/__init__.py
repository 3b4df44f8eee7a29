"""The trusted part of an audit. It shares only the readers with the engine, and calls no SAT solver.

`format` says what a certificate holds, and `upgrade` reads each version into that. `verify`, `equiv` and `skolem` say
which formulas its proofs have to be about, and `replay` has those proofs checked.
"""
