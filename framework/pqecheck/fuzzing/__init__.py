"""Finds and shrinks the bugs of an outside PQE solver or preprocessor."""
