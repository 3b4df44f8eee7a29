"""The premises and goals of a task while passes rewrite them, and the record of the rewrites for a certificate."""

from collections.abc import Iterable

from pqecheck.engine.clause_table import Table, grown, zeros
from pqecheck.engine.evidence import Reduction, Rewrite
from pqecheck.engine.task import Task
from pqecheck.problem import Clause


class Store(Table):
    """A table in which each clause is a goal, a premise, or not present. Changes can be undone.

    The slots of the present clauses form two linked lists for each literal. `heads[2 * literal + 1]` begins the one in
    which each clause stands just once, under a rare literal of it, and `heads[2 * literal]` the one with the rest.
    """

    def __init__(self, task: Task, certifying: bool = False) -> None:
        """Load the task. The store records the rewrites only if it is `certifying`."""
        f = task.f
        h = task.h
        Table.__init__(self, len(f) + len(h), sum(map(len, f)) + sum(map(len, h)))
        self.certifying = certifying
        self.variables = max(task.variables, max(task.hidden, default=0))
        self.goals = 0
        self.premises = 0
        self.rewrites: list[Rewrite] = []

        # For each clause.
        self.present = zeros("b", len(self.starts))
        self.is_goal = zeros("b", len(self.starts))
        # For each slot: its clause, and its neighbours in its list.
        self.owners = zeros("i", len(self.literals))
        self.nexts = zeros("i", len(self.literals))
        self._previous = zeros("i", len(self.literals))
        # For each literal: its lists, the number of present clauses that hold it, and whether it is hidden.
        self.heads = zeros("i", 2 * len(self.marks))
        self.counts = zeros("i", len(self.marks))
        self.hidden = zeros("b", len(self.marks))
        # The first `changed` entries are pairs: a clause that has changed since the last commit, and what it was.
        self.changes = zeros("i", 2)
        self.changed = 0

        self.empty = self.entered(())
        taken = zeros("b", len(f))
        for index in task.goals:
            taken[index] = True
        self._load(h, False)  # premises come first, so that a goal which is a premise too needs no work
        self._load([clause for index, clause in enumerate(f) if not taken[index]], False)
        self._load([clause for index, clause in enumerate(f) if taken[index]], True)
        for literal in range(2, len(self.names), 2):
            self.hidden[literal] = self.hidden[literal + 1] = self.names[literal] in task.hidden
        self.commit()

    def sizes(self) -> dict[str, int]:
        """Return the figures that `--verbose` shows."""
        return {"goals": self.goals, "premises": self.premises, "quantified": len(self.quantified())}

    def quantified(self) -> list[int]:
        """Return the hidden variables that are still in a clause, each as the code of its positive literal."""
        return [code for code in range(2, len(self.names), 2) if self.hidden[code] and self.occurrences(code)]

    def has(self, clause: int) -> bool:
        """Return whether the clause is present."""
        return bool(self.present[clause])

    def has_goal(self, clause: int) -> bool:
        """Return whether the clause is a goal."""
        return bool(self.is_goal[clause])

    def occurrences(self, literal: int) -> int:
        """Return the number of present clauses that hold the literal or its negation."""
        return self.counts[literal] + self.counts[literal ^ 1]

    def holding(self, literal: int) -> list[int]:
        """Return the present clauses that hold the literal."""
        clauses = []
        for head in range(2 * literal, 2 * literal + 2):
            slot = self.heads[head]
            while slot:
                clauses.append(self.owners[slot])
                slot = self.nexts[slot]
        return clauses

    def all_goals(self) -> list[int]:
        """Return the goals."""
        return [clause for clause in range(self.count) if self.is_goal[clause]]

    def hidden_in(self, clause: int) -> int:
        """Return how many of its literals are hidden."""
        count = 0
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            count += self.hidden[self.literals[slot]]
        return count

    def reduction(self) -> Reduction:
        """Return the rewrites and the task that is left. The premises with no hidden variable are its H."""
        goals: list[Clause] = []
        bound: list[Clause] = []
        free: list[Clause] = []
        for clause in range(self.count):
            if self.is_goal[clause]:
                goals.append(self.written(clause))
            elif self.present[clause] and self.hidden_in(clause):
                bound.append(self.written(clause))
            elif self.present[clause]:
                free.append(self.written(clause))
        hidden = {self.names[code] for code in self.quantified()}
        return Reduction(self.rewrites, Task.with_goals_first(goals, bound, free, hidden, self.variables))

    def record(self, rule: str, literal: int, clauses: Iterable[int]) -> None:
        """Note that a rule of docs/certificates.md is used on the literal's variable and these clauses."""
        if self.certifying:
            self.rewrites.append(Rewrite(rule, abs(self.names[literal]), [self.written(clause) for clause in clauses]))

    def add_goal(self, clause: int) -> None:
        """Make the clause a goal, unless it is a premise."""
        if not self.present[clause]:
            self._change(clause, True, True)

    def add_premise(self, clause: int) -> None:
        """Make the clause a premise."""
        self._change(clause, True, False)

    def remove(self, clause: int) -> None:
        """Make the clause neither a goal nor a premise."""
        self._change(clause, False, False)

    def commit(self) -> None:
        """Keep the changes so far for good."""
        self.changed = 0
        self._committed = (self.count, len(self.rewrites))

    def undo(self) -> None:
        """Return to the last commit."""
        while self.changed:
            self.changed -= 2
            state = self.changes[self.changed + 1]
            self._put(self.changes[self.changed], state > 0, state > 1)
        clauses, rewrites = self._committed
        self.forget(clauses)
        del self.rewrites[rewrites:]

    def compact(self, first: int) -> None:
        """Commit, and forget the absent clauses from this index on. The present ones among them get new indices."""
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
        self.heads = grown(self.heads, 2 * size)
        self.counts = grown(self.counts, size)
        self.hidden = grown(self.hidden, size)

    def grow_slots(self, size: int) -> None:
        Table.grow_slots(self, size)
        self.owners = grown(self.owners, size)
        self.nexts = grown(self.nexts, size)
        self._previous = grown(self._previous, size)

    def grow_clauses(self, size: int) -> None:
        Table.grow_clauses(self, size)
        self.present = grown(self.present, size)
        self.is_goal = grown(self.is_goal, size)

    def _load(self, clauses: Iterable[Clause], goals: bool) -> None:
        for source in clauses:
            clause = self.entered(source)
            if clause and not self.present[clause]:
                self._put(clause, True, goals)

    def _change(self, clause: int, present: bool, goal: bool) -> None:
        """Give the clause a new state, and note its old one: 0 for absent, 1 for a premise, or 2 for a goal."""
        if self.changed == len(self.changes):
            self.changes = grown(self.changes, 2 * self.changed)
        self.changes[self.changed] = clause
        self.changes[self.changed + 1] = self.present[clause] + self.is_goal[clause]
        self.changed += 2
        self._put(clause, present, goal)

    def _put(self, clause: int, present: bool, goal: bool) -> None:
        """Give the clause a new state, and keep the lists and the counts up to date."""
        if self.is_goal[clause]:
            self.goals -= 1
        elif self.present[clause]:
            self.premises -= 1
        if goal:
            self.goals += 1
        elif present:
            self.premises += 1
        if present and not self.present[clause]:
            self._link(clause)
        elif self.present[clause] and not present:
            self._unlink(clause)
        self.present[clause] = present
        self.is_goal[clause] = goal

    def _link(self, clause: int) -> None:
        """Put each slot of the clause at the front of a list of its literal."""
        rarest = self.starts[clause]
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            self.counts[self.literals[slot]] += 1
            if self.counts[self.literals[slot]] < self.counts[self.literals[rarest]]:
                rarest = slot
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            head = 2 * self.literals[slot] + (slot == rarest)
            self.owners[slot] = clause
            self.nexts[slot] = self.heads[head]
            self._previous[slot] = -head  # a negative entry names the head of the list
            self._previous[self.heads[head]] = slot
            self.heads[head] = slot

    def _unlink(self, clause: int) -> None:
        """Take each slot of the clause out of its list."""
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            self.counts[self.literals[slot]] -= 1
            previous = self._previous[slot]
            self._previous[self.nexts[slot]] = previous
            if previous < 0:
                self.heads[-previous] = self.nexts[slot]
            else:
                self.nexts[previous] = self.nexts[slot]
