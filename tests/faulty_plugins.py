"""Plugins that break their contract, each in one way."""

import faulthandler
import os
import sys
import time

from pqecheck import Gate, Repair, Strategy
from pqecheck_backends.pysat import Minisat


class Raises(Minisat):
    def solve(self):
        raise ZeroDivisionError("oops")


class Aborts(Minisat):
    def solve(self):
        faulthandler.disable()  # or pytest's handler prints a stack
        os.abort()


class Exits(Minisat):
    def solve(self):
        sys.exit(0)


class Hangs(Minisat):
    def solve(self):
        time.sleep(3600)


class Slow(Minisat):
    def __init__(self, seconds: float = 0.1):
        super().__init__()
        time.sleep(seconds)


class Devours(Minisat):
    def solve(self):
        hoard = []
        for _ in range(100):
            hoard.append(b"x" * 10_000_000)
            time.sleep(0.01)


class Lies(Minisat):
    """Answers UNSAT from its `after`-th call on."""

    def __init__(self, after: int = 0):
        super().__init__()
        self.calls = -after

    def solve(self):
        self.calls += 1
        return super().solve() and self.calls <= 0

    def core(self):
        return []


class Prints(Minisat):
    def solve(self):
        print("s VALID")
        os.write(1, b"s VALID\n")
        return super().solve()


class WrongModel(Minisat):
    def model(self):
        return [-literal for literal in super().model()]


class IgnoresPlugs(Minisat):
    answered = False

    def add_clauses(self, clauses):
        if not self.answered:
            super().add_clauses(clauses)

    def model(self):
        self.answered = True
        return super().model()


class WrongCore(Minisat):
    def core(self):
        return [10**6]


class NoAnswer(Minisat):
    def solve(self):
        return None


class Throws(Strategy):
    def repair(self, boundary):
        raise KeyError("oops")


class Crashes(Strategy):
    def repair(self, boundary):
        os.abort()


class Idle(Strategy):
    def repair(self, boundary):
        return Repair()


class ChangesY(Strategy):
    def repair(self, boundary):
        return Repair(values=boundary.model)


class WideCube(Strategy):
    def repair(self, boundary):
        return Repair([x for x in boundary.model if abs(x) in boundary.formula.quantified], cube=[])


class ForeignCube(Strategy):
    def repair(self, boundary):
        return Repair(boundary.model - boundary.point, cube=[*boundary.point, -min(boundary.point)])


class Twice(Strategy):
    def repair(self, boundary):
        return Repair(values=[3, -3, 4])


class BareClause(Strategy):
    def repair(self, boundary):
        return [-1]


class BadGate(Strategy):
    def repair(self, boundary):
        return Repair(gates=[Gate(4, ((99,),))])
