"""The solvers of python-sat. The docstring of each is what `pqecheck list` says of it."""

from pqecheck_backends import pysat_parts as parts


class Minisat(parts.Phases, parts.Budgets):
    """Minisat, the solver that the paper uses."""

    prefix = "minisat22"
    release = "Minisat 2.2"


class MinisatGH(parts.Phases, parts.Budgets):
    """Minisat as its authors left it."""

    prefix = "minisatgh"
    release = "Minisat from GitHub"


class MinisatEP(parts.Phases, parts.Budgets):
    """A Minisat that takes external propagators."""

    prefix = "minisatep"
    release = "Minisat with IPASIR-UP"


class Minicard(parts.Phases, parts.Budgets):
    """A Minisat with cardinality constraints."""

    prefix = "minicard"
    release = "Minicard 1.2"


class Glucose(parts.Phases, parts.Budgets, parts.Proofs):
    """Glucose, a Minisat that ranks what it learns."""

    prefix = "glucose41"
    release = "Glucose 4.1"


class Glucose3(parts.Phases, parts.Budgets, parts.Proofs):
    """An earlier Glucose."""

    prefix = "glucose3"
    release = "Glucose 3.0"


class Glucose42(parts.Phases, parts.Budgets, parts.Proofs):
    """A later Glucose, which shortens what it learns."""

    prefix = "glucose421"
    release = "Glucose 4.2.1"


class Gluecard3(parts.Phases, parts.Budgets, parts.Proofs):
    """Glucose 3 with cardinality constraints."""

    prefix = "gluecard3"
    release = "Gluecard 3.0"


class Gluecard4(parts.Phases, parts.Budgets, parts.Proofs):
    """Glucose 4 with cardinality constraints."""

    prefix = "gluecard41"
    release = "Gluecard 4.1"


class MapleSAT(parts.Maple):
    """A Minisat that branches by learning rate."""

    prefix = "maplesat"
    release = "MapleCOMSPS_LRB"


class MapleCM(parts.KeepsAlarm):
    """A MapleSAT that shortens clauses."""

    prefix = "maplecm"
    release = "Maple_CM"


class MapleChrono(parts.KeepsAlarm):
    """A MapleSAT that backtracks chronologically."""

    prefix = "maplechrono"
    release = "MapleLCMDistChronoBT"


class MergeSat(parts.Phases, parts.Budgets):
    """A merger of Minisat's descendants."""

    prefix = "mergesat3"
    release = "MergeSat 3.0"


class Ergo(parts.Ergo):
    """Ergo, which comes with python-sat."""

    prefix = "ergo"
    release = "Ergo"


class CaDiCaL(parts.Tunable):
    """CaDiCaL, which simplifies the formula as it searches."""

    prefix = "cadical195"
    release = "CaDiCaL 1.9.5"


class CaDiCaL103(parts.BiereApi, parts.Budgets, parts.BinaryProofs):
    """An early CaDiCaL."""

    prefix = "cadical103"
    release = "CaDiCaL 1.0.3"


class CaDiCaL153(parts.Tunable):
    """An earlier CaDiCaL."""

    prefix = "cadical153"
    release = "CaDiCaL 1.5.3"


class CaDiCaL300(parts.Factoring):
    """A later CaDiCaL."""

    prefix = "cadical300"
    release = "CaDiCaL 3.0.0"


class Lingeling(parts.Lingeling):
    """Lingeling, CaDiCaL's predecessor."""

    prefix = "lingeling"
    release = "Lingeling bbc"


class Kissat(parts.OneShot):
    """Kissat, which is not incremental."""

    prefix = "kissat404"
    release = "Kissat 4.0.4"
