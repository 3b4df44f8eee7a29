"""Finds and shrinks the bugs of somebody's PQE solver, preprocessor or synthesiser."""
