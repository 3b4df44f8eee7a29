"""The claim that the passes rewrite: wherever the premises have a model, they and the goals have one with the same y.

At first the premises are H and F∖G, and the goals are G. This file only keeps them, and the record of the
rewrites for a certificate.
"""

from collections.abc import Iterable
from itertools import compress
from operator import not_

from pqecheck.engine.clause_table import Table, grown, zeros
from pqecheck.engine.evidence import Reduction, Rewrite
from pqecheck.problem import Claim, Clause, Problem


class Store(Table):
    """A clause of the table is present, as a goal or a premise, or it is not.

    Their slots form two linked lists for each literal. `heads[2 * literal + 1]` begins the one in which each clause is
    just once, under a rare literal of it, and `heads[2 * literal]` the one with the rest.
    """

    def __init__(self, claim: Claim, certifying: bool = False) -> None:
        """Unless it is `certifying`, only the definitions are recorded."""
        (f, x, take), h, variables = claim
        Table.__init__(self, len(f) + len(h), sum(map(len, f)) + sum(map(len, h)))
        clauses, slots, literals = len(self.starts), len(self.literals), len(self.marks)
        self.present, self.is_goal = zeros("b", clauses), zeros("b", clauses)
        self.owners, self.nexts, self._previous = zeros("i", slots), zeros("i", slots), zeros("i", slots)
        self.heads, self.counts, self.hidden = zeros("i", 2 * literals), zeros("i", literals), zeros("b", literals)
        """`hidden` tells the literals of X."""
        self.goals = self.premises = 0
        self.rewrites: list[Rewrite] = []
        self.changes, self.changed = zeros("i", 2), 0
        """Since the last commit: each clause that has changed, and then what it was; and the number of entries."""
        self.certifying, self.variables, taken = certifying, max(variables, max(x, default=0)), zeros("b", len(f))
        for position in take:
            taken[position - 1] = 1
        self.empty = self.entered(())
        self._load(h, False)
        self._load(compress(f, map(not_, taken)), False)
        self._load(compress(f, taken), True)
        for literal in range(2, len(self.names), 2):
            self.hidden[literal] = self.hidden[literal + 1] = self.names[literal] in x
        self.commit()

    def sizes(self) -> dict[str, int]:
        return {"goals": self.goals, "premises": self.premises, "quantified": len(self.quantified())}

    def quantified(self) -> list[int]:
        """The variables of X that are still in a clause, each as the code of its positive literal."""
        return [x for x in range(2, len(self.names), 2) if self.hidden[x] and self.occurrences(x)]

    def has(self, clause: int) -> bool:
        return bool(self.present[clause])

    def has_goal(self, clause: int) -> bool:
        return bool(self.is_goal[clause])

    def occurrences(self, literal: int) -> int:
        """Of its variable."""
        return self.counts[literal] + self.counts[literal ^ 1]

    def holding(self, literal: int) -> list[int]:
        clauses = []
        for head in range(2 * literal, 2 * literal + 2):
            slot = self.heads[head]
            while slot:
                clauses.append(self.owners[slot])
                slot = self.nexts[slot]
        return clauses

    def all_goals(self) -> list[int]:
        return [clause for clause in range(self.count) if self.is_goal[clause]]

    def hidden_in(self, clause: int) -> int:
        """How many of its literals are of X."""
        count = 0
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            count += self.hidden[self.literals[slot]]
        return count

    def reduction(self) -> Reduction:
        """The premises with no variable of X keep their order."""
        goals, bound, free = list[Clause](), list[Clause](), list[Clause]()
        for clause in range(self.count):
            if self.present[clause]:
                (goals if self.is_goal[clause] else bound if self.hidden_in(clause) else free).append(
                    self.written(clause)
                )
        problem = Problem(goals + bound, {self.names[x] for x in self.quantified()}, range(1, len(goals) + 1))
        return Reduction(self.rewrites, Claim(problem, free, self.variables))

    def record(self, rule: str, literal: int, clauses: Iterable[int]) -> None:
        if self.certifying or rule == "define":
            self.rewrites.append(Rewrite(rule, abs(self.names[literal]), [self.written(clause) for clause in clauses]))

    def add_goal(self, clause: int) -> None:
        if not self.present[clause]:
            self._change(clause, True, True)

    def add_premise(self, clause: int) -> None:
        self._change(clause, True, False)

    def remove(self, clause: int) -> None:
        self._change(clause, False, False)

    def commit(self) -> None:
        self.changed, self._committed = 0, (self.count, len(self.rewrites))

    def undo(self) -> None:
        """Return to the last commit."""
        while self.changed:
            self.changed -= 2
            state = self.changes[self.changed + 1]
            self._put(self.changes[self.changed], state > 0, state > 1)
        self.forget(self._committed[0])
        del self.rewrites[self._committed[1] :]

    def compact(self, first: int) -> None:
        """Commit, and forget the clauses from this one on that are gone. The others among them get new indices."""
        kept = []
        for clause in range(first, self.count):
            if self.present[clause]:
                kept.append((self.written(clause), self.has_goal(clause)))
                self._put(clause, False, False)
        self.forget(first)
        for source, goal in kept:
            self._put(self.entered(source), True, goal)
        self.commit()

    def grow_literals(self, size: int) -> None:
        Table.grow_literals(self, size)
        self.heads, self.counts = grown(self.heads, 2 * size), grown(self.counts, size)
        self.hidden = grown(self.hidden, size)

    def grow_slots(self, size: int) -> None:
        Table.grow_slots(self, size)
        self.owners, self.nexts = grown(self.owners, size), grown(self.nexts, size)
        self._previous = grown(self._previous, size)

    def grow_clauses(self, size: int) -> None:
        Table.grow_clauses(self, size)
        self.present, self.is_goal = grown(self.present, size), grown(self.is_goal, size)

    def _load(self, clauses: Iterable[Clause], goals: bool) -> None:
        for source in clauses:
            clause = self.entered(source)
            if clause and not self.present[clause]:
                self._put(clause, True, goals)

    def _change(self, clause: int, present: bool, goal: bool) -> None:
        if self.changed == len(self.changes):
            self.changes = grown(self.changes, 2 * self.changed)
        self.changes[self.changed], self.changes[self.changed + 1] = clause, self.present[clause] + self.is_goal[clause]
        self.changed += 2
        self._put(clause, present, goal)

    def _put(self, clause: int, present: bool, goal: bool) -> None:
        if present and not self.present[clause]:
            self._link(clause)
        elif self.present[clause] and not present:
            self._unlink(clause)
        self.goals += goal - self.is_goal[clause]
        self.premises += present - goal - self.present[clause] + self.is_goal[clause]
        self.present[clause], self.is_goal[clause] = present, goal

    def _link(self, clause: int) -> None:
        rarest = self.starts[clause]
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            self.counts[self.literals[slot]] += 1
            if self.counts[self.literals[slot]] < self.counts[self.literals[rarest]]:
                rarest = slot
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            head = 2 * self.literals[slot] + (slot == rarest)
            self.owners[slot], self.nexts[slot], self._previous[slot] = clause, self.heads[head], -head
            self._previous[self.heads[head]] = slot
            self.heads[head] = slot

    def _unlink(self, clause: int) -> None:
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            self.counts[self.literals[slot]] -= 1
            previous = self._previous[self.nexts[slot]] = self._previous[slot]
            if previous < 0:
                self.heads[-previous] = self.nexts[slot]
            else:
                self.nexts[previous] = self.nexts[slot]
