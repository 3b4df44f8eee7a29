"""Finds the proofs of a certificate, by solving again the formulas that the auditor will build.

So any backend's verdict can be certified, and the engine's own encoding is no part of the format.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from itertools import chain, compress

from pqecheck.backend import Backend
from pqecheck.certificates.audit import directions, verify
from pqecheck.certificates.audit.format import (
    Certificate,
    Proof,
    Reduction,
    Redundant,
    Removal,
    Repair,
    Window,
    Witness,
)
from pqecheck.certificates.audit.obligations import FormulaBuilder
from pqecheck.certificates.audit.tseitin import Encoding
from pqecheck.engine import evidence
from pqecheck.engine.context import Context
from pqecheck.engine.directions import Kept
from pqecheck.engine.formula import rename_repair
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.interfaces import Plugin
from pqecheck.engine.passes.bulk_implication import SELECTING_VARIABLES
from pqecheck.engine.passes.reverse_propagation import unconfirmed
from pqecheck.errors import Fault, InputError
from pqecheck.problem import Claim, Clause, Side
from pqecheck.result import Counterexample

# The effort for finding a core: conflicts for each target, and assumptions for all of them together.
_TRIMMING_CONFLICTS = 2000
_TRIMMING_ASSUMPTIONS = 2_000_000


class Prover:
    """Turns what the engine has found into the parts of a certificate."""

    def __init__(self, plugin: Plugin[Backend], context: Context) -> None:
        if not {"proofs", "assumptions"} <= plugin.cls.capabilities():
            raise InputError(f"{plugin} cannot be the `prover`, which needs proofs and assumptions")
        self._plugin = plugin
        self._context = context

    def valid(self, claim: Claim, success: evidence.Success) -> Certificate:
        """Return the certificate for a VALID of `verify`."""
        implied = self.implied(claim)
        if success.reduction is None:
            removal = self._removal(claim, success.steps)
        else:
            reduced = success.reduction.task.claim()
            # If no goal is left, no proof needs the premises over Y.
            reduction = _reduction(success.reduction, with_free=bool(reduced.problem.take))
            removal = self._removal(reduced, success.steps, reduction)
        digest = verify.digest(claim)
        return Certificate("verify", digest, None, implied=implied, removal=removal, all_of_f=success.widened)

    def invalid(self, claim: Claim, reason: str, example: Counterexample) -> Certificate:
        """Return the certificate for an INVALID of `verify`."""
        proof = None
        if reason == "not-redundant":
            build = partial(FormulaBuilder(claim).unsatisfiable, assignment=example.assignment)
            proof = self._trimmed_proof(build, _positions(claim.problem.clauses))
        witness = Witness(example.clause, example.assignment)
        return Certificate("verify", verify.digest(claim), reason, counterexample=witness, unsatisfiable=proof)

    def implied(self, claim: Claim) -> Proof:
        """Prove that F implies each clause of H."""
        window = _positions(claim.problem.clauses) if claim.solution else []
        return self._trimmed_proof(FormulaBuilder(claim).implied, window)

    def direction(self, premise: Side, goal: Side, kept: Kept) -> Removal:
        """Prove that wherever the premise side has a model, the goal side has one with the same y."""
        matching = list(kept.matching.items())
        success = kept.success
        if success.reduction is None:
            claim = directions.as_claim(premise, goal, matching)
            reduction = None
        else:
            claim = success.reduction.task.claim()
            reduction = _reduction(success.reduction, with_free=True)
        claim = directions.quantified_outside(set(premise.shown), claim)
        return self._removal(claim, success.steps, reduction, matching)

    def no_model(self, side: Side, literals: Sequence[int]) -> Proof:
        """Prove that a side has no model with these literals."""
        return self._trimmed_proof(partial(directions.no_model, side, literals=literals), _positions(side.clauses))

    def _removal(
        self,
        claim: Claim,
        steps: Sequence[evidence.TakenOut],
        reduction: Reduction | None = None,
        matching: Sequence[Sequence[int]] | None = None,
    ) -> Removal:
        """Prove that the steps take G out of F. Those that the engine took on one formula share one proof."""
        positions = [[index + 1 for index in step.taken] for step in steps]
        builder = FormulaBuilder(claim, positions)
        groups = defaultdict(list)
        for number, step in enumerate(steps, 1):
            groups[id(step.evidence)].append(number)
        step_of = {index: number for number, step in enumerate(steps, 1) for index in step.taken}
        parts = []
        for numbers in groups.values():
            first = numbers[0]
            found = steps[first - 1].evidence
            window = [index + 1 for index in found.window if index not in step_of or step_of[index] > first]
            parts.append(self._redundant(builder, numbers, window, _repairs(found)))
        return Removal(matching, reduction, positions, parts)

    def _redundant(
        self, builder: FormulaBuilder, numbers: list[int], window: list[int], repairs: list[Repair]
    ) -> Redundant:
        """Prove some steps, with only the clauses and the repairs that they need."""
        cnf = builder.redundant(numbers, window, repairs)
        in_core = self._core(cnf)
        if in_core:
            repairs = list(compress(repairs, in_core[len(window) :]))
            window = list(compress(window, in_core))
            cnf = builder.redundant(numbers, window, repairs)
        return Redundant(numbers, repairs, window, self._proof(cnf, has_plugs=bool(repairs)))

    def _trimmed_proof(self, build: Callable[[Window], Encoding], window: list[int]) -> Proof:
        """Prove the formula that is built from a window, with only the clauses that it needs."""
        cnf = build(window)
        in_core = self._core(cnf)
        if in_core:
            window = list(compress(window, in_core))
            cnf = build(window)
        return Proof(window, self._proof(cnf, has_plugs=False))

    def _core(self, cnf: Encoding) -> list[bool] | None:
        """Return for each premise whether it is in a core, or None if no core is quickly found.

        That pays because the time of an audit goes by what it has to load.
        """
        selectors = range(cnf.variables + 1, cnf.variables + 1 + len(cnf.premises))
        if not 0 < len(selectors) * len(cnf.targets) <= _TRIMMING_ASSUMPTIONS:
            return None
        clauses = list(cnf.clauses)
        for index, selector in zip(cnf.premises, selectors, strict=True):
            clauses[index] = [*clauses[index], -selector]
        core: set[int] = set()
        with closing(GuardedBackend(self._plugin, self._context.progress, selectors[-1])) as sat:
            sat.add(clauses)
            for denial in sat.denials(cnf.targets):
                if sat.solve([denial, *selectors], budget=_TRIMMING_CONFLICTS) is not False:
                    return None
                core.update(sat.core())
        return [selector in core for selector in selectors]

    def _proof(self, cnf: Encoding, has_plugs: bool) -> list[str]:
        """Return the lines of a DRUP proof, after which each target follows by unit propagation."""
        open_targets = [cnf.targets[index] for index in unconfirmed(cnf.clauses, cnf.targets, self._context)]
        if not open_targets:
            return []
        with closing(GuardedBackend(self._plugin, self._context.progress, cnf.variables)) as sat:
            sat.trace()
            sat.add(cnf.clauses)
            # Repairs of all of X leave no point at all, and then one refutation serves every target.
            if has_plugs and len(cnf.targets) > 1 and not sat.solve():
                return sat.proof()
            replacements = self._derive(sat, open_targets, with_selectors=cnf.variables > SELECTING_VARIABLES)
            if cnf.targets == [[]]:
                return sat.proof()
            # The targets are checked last, so no lemma may be deleted before then.
            lemmas = (line.split() for line in sat.proof() if not line.startswith("d"))
            return [" ".join([replacements.get(word, word) for word in words]) for words in lemmas]

    def _derive(self, sat: GuardedBackend, targets: Sequence[Clause], with_selectors: bool) -> dict[str, str]:
        """Have the solver refute the negation of each target.

        A selector is one assumption in place of a target's literals. The auditor does not know it, so this returns
        the text that has to replace each of its literals in the proof.
        """
        replacements = {}
        occurrences = Counter(chain.from_iterable(targets))
        for target in targets:
            if with_selectors and target:
                (selector,) = sat.denials([target])
                rarest_first = sorted(target, key=occurrences.__getitem__)  # as the proof checker prefers
                replacements[str(-selector)] = " ".join(map(str, rarest_first))
                replacements[str(selector)] = ""
                self._refute(sat, [selector])
                sat.add([[-selector]])
            else:
                self._refute(sat, [-literal for literal in target])
        return replacements

    def _refute(self, sat: GuardedBackend, assumptions: Sequence[int]) -> None:
        if sat.solve(assumptions):
            raise Fault(
                f"the prover, {self._plugin}, finds a model that contradicts the verdict; "
                f"the engine, its {self._context.backend} or the prover is at fault"
            )


def _positions(clauses: Sequence[Clause]) -> list[int]:
    return list(range(1, len(clauses) + 1))


def _repairs(found: evidence.Evidence) -> list[Repair]:
    """Return the repairs in the claim's numbers. Cubes are left out: the auditor's plug excludes all that one does."""
    repairs = []
    for repair in found.repairs:
        values, _, gates = rename_repair(repair, found.names)
        written_gates = [(output, [list(clause) for clause in clauses]) for output, clauses in gates]
        repairs.append(Repair(list(values), written_gates))
    return repairs


def _reduction(reduction: evidence.Reduction, with_free: bool) -> Reduction:
    """Return the engine's reduction as a certificate has it. The goals come first in the reduced claim's F."""
    claim = reduction.task.claim()
    goals = len(claim.problem.take)
    free = claim.solution if with_free else []
    return Reduction(reduction.rewrites, claim.problem.clauses[:goals], claim.problem.clauses[goals:], free)
