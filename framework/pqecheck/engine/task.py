"""The one question that the engine works on, whatever the user asked."""

from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from pqecheck.problem import Claim, Clause, Problem

# G is large if it is this share of F, or if it has this many clauses and holds most of the clauses of its variables.
LARGE_SHARE = 1 / 4
LARGE_COUNT = 32


@dataclass(frozen=True)
class Task:
    """Show that wherever the premises have a model, they and the goals have one with the same free values.

    In the paper's words, G is redundant in H ∧ ∃X[F]. The goals are G, the premises are H and the rest of F,
    the hidden variables are X, and all others are free.
    """

    f: Sequence[Clause]
    goals: Sequence[int]
    """The indices of the clauses of G in F."""
    h: Sequence[Clause]
    """Premises with no hidden variable."""
    hidden: Set[int]
    variables: int
    """No clause has a larger variable."""
    origins: Sequence[int]
    """For each clause of F and then of H, its index in the task of which this one is a part."""
    shares_hidden: bool = False
    """Whether a matching has put hidden variables of the premises, which count as free, into the goals."""
    counted: bool = False
    """Whether the goals are the user's own G, so that the statistics count each one that leaves."""

    def __post_init__(self) -> None:
        assert len(self.origins) == len(self.f) + len(self.h)
        assert len(self.goals) <= len(self.f)

    @classmethod
    def of(cls, claim: Claim) -> "Task":
        """Return the task of showing the claim's G redundant."""
        f, quantified, take = claim.problem
        origins = range(len(f) + len(claim.solution))
        goals = range(len(f)) if len(take) == len(f) else _shifted(take, -1)
        return cls(f, goals, claim.solution, quantified, claim.variables, origins, counted=True)

    @classmethod
    def with_goals_first(
        cls, goals: Sequence[Clause], rest: Sequence[Clause], h: Sequence[Clause], hidden: Set[int], variables: int
    ) -> "Task":
        """Return the task whose F is the goals followed by the rest."""
        f = [*goals, *rest] if rest else goals
        return cls(f, range(len(goals)), h, hidden, variables, range(len(f) + len(h)))

    def claim(self) -> Claim:
        """Return the task in the form that a certificate is about."""
        return Claim(Problem(self.f, self.hidden, _shifted(self.goals, 1)), self.h, self.variables)

    @cached_property
    def clauses(self) -> list[Clause]:
        """F followed by H."""
        return [*self.f, *self.h]

    @cached_property
    def hidden_literals(self) -> set[int]:
        """Both literals of each hidden variable."""
        return {*self.hidden, *(-variable for variable in self.hidden)}

    def premises(self) -> Sequence[int]:
        """Return the indices of the premises in `clauses`."""
        if self.goals == range(len(self.goals)):
            return range(len(self.goals), len(self.origins))
        goals = set(self.goals)
        return [index for index in range(len(self.clauses)) if index not in goals]

    def free_goals(self) -> list[int]:
        """Return the goals with no hidden variable. No repair can mend one, so the premises have to imply it."""
        return [index for index in self.goals if self.hidden_literals.isdisjoint(self.f[index])]

    def without_goals(self, goals: Set[int]) -> "Task":
        """Return the task in which these goals count as premises."""
        return replace(self, goals=[index for index in self.goals if index not in goals], counted=False)

    def part(self, own: Sequence[int], goals: Set[int], hidden: Set[int], around: Sequence[int]) -> "Task":
        """Return the task that has the clauses `own` as its F and `around` as its H. All are indices in `clauses`."""
        return Task(
            f=[self.clauses[index] for index in own],
            goals=[place for place, index in enumerate(own) if index in goals],
            h=[self.clauses[index] for index in around],
            hidden=hidden,
            variables=self.variables,
            origins=[self.origins[index] for index in chain(own, around)],
        )

    def has_large_g(self) -> bool:
        """Return whether G is worth rewriting, and not only plugging clause by clause."""
        if len(self.goals) < 2:
            return False
        if len(self.goals) >= LARGE_SHARE * len(self.f):
            return True
        if len(self.goals) < LARGE_COUNT:
            return False
        in_g = Counter(abs(literal) for index in self.goals for literal in self.f[index])
        in_f = Counter(filter(in_g.__contains__, map(abs, chain.from_iterable(self.f))))
        hidden = in_g.keys() & self.hidden
        mostly_in_g = [variable for variable in hidden if 2 * in_g[variable] >= in_f[variable]]
        return 2 * len(mostly_in_g) >= len(hidden)

    def sizes(self) -> dict[str, int]:
        """Return the figures that `--verbose` shows."""
        premises = len(self.f) - len(self.goals) + len(self.h)
        return {"goals": len(self.goals), "premises": premises, "quantified": len(self.hidden)}


def _shifted(numbers: Sequence[int], offset: int) -> Sequence[int]:
    """Return the numbers with the offset added. A range stays one, since it takes no memory."""
    if isinstance(numbers, range):
        return range(numbers.start + offset, numbers.stop + offset, numbers.step)
    return [number + offset for number in numbers]
