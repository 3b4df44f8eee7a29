"""The solvers of python-sat. Each row of the table becomes a class of this module."""

from pqecheck_backends import pysat_parts as parts

_MINISAT, _GLUCOSE = (parts.Phases, parts.Budgets), (parts.Phases, parts.Budgets, parts.Proofs)
_MAPLE = (parts.Alarming,)
_EARLY_CADICAL, _CADICAL = (parts.Linz, parts.Budgets, parts.BinaryProofs), (parts.Tunable,)

# The class, the prefix in python-sat, the release, the parts, and what `pqecheck list` says.
_SOLVERS: list[tuple[str, str, str, tuple[type, ...], str]] = [
    ("Minisat", "minisat22", "Minisat 2.2", _MINISAT, "Minisat, the solver that the paper uses."),
    ("MinisatGH", "minisatgh", "Minisat from GitHub", _MINISAT, "Minisat as its authors left it."),
    ("MinisatEP", "minisatep", "Minisat with IPASIR-UP", _MINISAT, "A Minisat that takes external propagators."),
    ("Minicard", "minicard", "Minicard 1.2", _MINISAT, "A Minisat with cardinality constraints."),
    ("Glucose", "glucose41", "Glucose 4.1", _GLUCOSE, "Glucose, a Minisat that ranks what it learns."),
    ("Glucose3", "glucose3", "Glucose 3.0", _GLUCOSE, "An earlier Glucose."),
    ("Glucose42", "glucose421", "Glucose 4.2.1", _GLUCOSE, "A later Glucose, which shortens what it learns."),
    ("Gluecard3", "gluecard3", "Gluecard 3.0", _GLUCOSE, "Glucose 3 with cardinality constraints."),
    ("Gluecard4", "gluecard41", "Gluecard 4.1", _GLUCOSE, "Glucose 4 with cardinality constraints."),
    ("MapleSAT", "maplesat", "MapleCOMSPS_LRB", (parts.Maple,), "A Minisat that branches by learning rate."),
    ("MapleCM", "maplecm", "Maple_CM", _MAPLE, "A MapleSAT that shortens clauses."),
    ("MapleChrono", "maplechrono", "MapleLCMDistChronoBT", _MAPLE, "A MapleSAT that backtracks chronologically."),
    ("MergeSat", "mergesat3", "MergeSat 3.0", _MINISAT, "A merger of Minisat's descendants."),
    ("Ergo", "ergo", "Ergo", (parts.Ergo,), "Ergo, which comes with python-sat."),
    ("CaDiCaL", "cadical195", "CaDiCaL 1.9.5", _CADICAL, "CaDiCaL, which simplifies the formula as it searches."),
    ("CaDiCaL103", "cadical103", "CaDiCaL 1.0.3", _EARLY_CADICAL, "An early CaDiCaL."),
    ("CaDiCaL153", "cadical153", "CaDiCaL 1.5.3", _CADICAL, "An earlier CaDiCaL."),
    ("CaDiCaL300", "cadical300", "CaDiCaL 3.0.0", (parts.Factoring,), "A later CaDiCaL."),
    ("Lingeling", "lingeling", "Lingeling bbc", (parts.Lingeling,), "Lingeling, CaDiCaL's predecessor."),
    ("Kissat", "kissat404", "Kissat 4.0.4", (parts.OneShot,), "Kissat, which is not incremental."),
]

for _name, _prefix, _release, _parts, _description in _SOLVERS:
    _fields = {"prefix": _prefix, "release": _release, "__doc__": _description, "__module__": __name__}
    globals()[_name] = type(_name, _parts, _fields)
