"""Writes a certificate, by solving again the formulas that the auditor will build, with proofs switched on.

So any backend's verdict can be certified, and the engine's own encoding is no part of the format.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import compress
from typing import Any

from pqecheck.auditor import equiv
from pqecheck.auditor.encoding import Encoding
from pqecheck.auditor.obligations import Obligations
from pqecheck.auditor.replay import FORMAT
from pqecheck.auditor.verify import VERSION, digest
from pqecheck.backend import Backend
from pqecheck.engine.context import Context
from pqecheck.engine.counterexamples import Invalid
from pqecheck.engine.directions import Kept, Lost
from pqecheck.engine.evidence import Reduction, Success, TakenOut
from pqecheck.engine.formula import rename_repair
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.interfaces import Plugin
from pqecheck.engine.passes.bulk_implication import unsubsumed
from pqecheck.errors import Fault, InputError
from pqecheck.problem import Claim, Side

_TRIMMING_CONFLICTS = 2000
_TRIMMING_ASSUMPTIONS = 2_000_000

Json = dict[str, Any]


class Prover:
    def __init__(self, plugin: Plugin[Backend], context: Context) -> None:
        if not {"proofs", "assumptions"} <= plugin.cls.capabilities():
            raise InputError(f"{plugin} cannot be the `prover`, which needs proofs and assumptions")
        self._plugin, self._context = plugin, context

    def certificate(self, claim: Claim, outcome: Invalid | Success) -> str:
        if isinstance(outcome, Success):
            reduction, steps = outcome
            body = {
                "implied": self.implied(claim),
                "reduction": reduction and _written(reduction, bool(reduction.claim.problem.take)),
            }
            return self.text(
                "verify",
                VERSION,
                digest(claim),
                None,
                body | self._taken_out(reduction.claim if reduction else claim, steps),
            )
        reason, (clause, assignment, *_) = outcome
        example: Json = {"counterexample": {"clause": clause, "assignment": assignment}}
        if reason == "not-redundant":
            obligations, f = Obligations(claim), range(1, len(claim.problem.clauses) + 1)
            example["unsatisfiable"] = self.prove(lambda window, _: obligations.unsatisfiable(window, assignment), f)
        return self.text("verify", VERSION, digest(claim), reason, example)

    def direction(self, premise: Side, goal: Side, outcome: Kept | Lost) -> Json:
        """Its part of the certificate for a pair."""
        if isinstance(outcome, Lost):
            everything = range(1, len(goal.clauses) + 1)
            return self.prove(lambda window, _: equiv.unsatisfiable(goal, window, outcome.y), everything)
        matching, (reduction, steps) = list(map(list, outcome.matching.items())), outcome.success
        claim = reduction.claim if reduction else equiv.instance(premise, goal, matching)
        part = {"matching": matching, "reduction": reduction and _written(reduction, True)}
        return part | self._taken_out(equiv.quantified(claim, set(premise.shown)), steps)

    def lost(self, assignment: Sequence[int], model: Iterable[int], part: Json) -> Json:
        return {"counterexample": {"assignment": assignment, "model": sorted(model, key=abs)}, "unsatisfiable": part}

    def implied(self, claim: Claim) -> Json:
        obligations, f = Obligations(claim), range(1, len(claim.problem.clauses) + 1)
        return self.prove(lambda window, _: obligations.implied(window), f if claim.solution else [])

    def text(self, check: str, version: int, digest: str, reason: str | None, body: Json) -> str:
        head = {"format": FORMAT, "version": version, "check": check, "digest": digest}
        return (
            json.dumps(
                head | {"verdict": "invalid" if reason else "valid", "reason": reason} | body, separators=(",", ":")
            )
            + "\n"
        )

    def _taken_out(self, claim: Claim, steps: Sequence[TakenOut]) -> Json:
        positions = [[index + 1 for index in step.taken] for step in steps]
        return {"steps": positions, "redundant": list(self._redundant(Obligations(claim, positions), steps))}

    def _redundant(self, obligations: Obligations, steps: Sequence[TakenOut]) -> Iterator[Json]:
        """One proof for all the steps that the engine took on one formula."""
        groups = defaultdict(list)
        for number, step in enumerate(steps, 1):
            groups[id(step.evidence)].append(number)
        leaves = {index: number for number, step in enumerate(steps, 1) for index in step.taken}
        for numbers in groups.values():
            indices, repairs, names = steps[numbers[0] - 1].evidence
            window = [index + 1 for index in indices if leaves.get(index, len(steps) + 1) > numbers[0]]
            # Cubes are left out: the auditor's plug excludes all that a cube does.
            written = [
                {"values": list(values), "gates": [[output, list(map(list, rest))] for output, rest in gates]}
                for values, _, gates in (rename_repair(repair, names) for repair in repairs)
            ]
            build = partial(obligations.redundant, numbers)
            yield {"steps": numbers, "repairs": []} | self.prove(build, window, written)

    def prove(self, build: Callable[..., Encoding], window: Sequence[int], repairs: Sequence[Json] = ()) -> Json:
        window = list(window)
        cnf = build(window, repairs)
        if needed := self._needed(cnf):
            window, repairs = list(compress(window, needed)), list(compress(repairs, needed[len(window) :]))
            cnf = build(window, repairs)
        return {"window": window, **({"repairs": repairs} if repairs else {}), "proof": self._proof(cnf, bool(repairs))}

    def _proof(self, cnf: Encoding, plugged: bool) -> list[str]:
        if not (doubtful := list(unsubsumed(cnf.clauses, cnf.targets))):
            return []
        with closing(GuardedBackend(self._plugin, self._context.progress)) as sat:
            sat.trace()
            sat.add(cnf.clauses)
            cases = _cases(cnf)
            if plugged and len(cases) > 1 and not sat.solve():  # repairs of all of X leave no point at all
                cases = [[]]
            elif any(sat.solve(cases[index]) for index in doubtful):
                raise Fault(
                    f"the prover, {self._plugin}, finds a model that contradicts the verdict; "
                    f"the engine, its {self._context.backend} or the prover is at fault"
                )
            # The targets are checked last, so what one of them needed has to stay.
            return [line for line in sat.proof() if cases == [[]] or not line.startswith("d")]

    def _needed(self, cnf: Encoding) -> list[bool] | None:
        """Which premises are in a core, if one is quickly found. An audit's time goes by what it has to load."""
        selectors = range(cnf.variables + 1, cnf.variables + 1 + len(cnf.premises))
        if not 0 < len(selectors) * len(cnf.targets) <= _TRIMMING_ASSUMPTIONS:
            return None
        clauses, core = list(cnf.clauses), set[int]()
        for index, selector in zip(cnf.premises, selectors, strict=True):
            clauses[index] = [*clauses[index], -selector]
        with closing(GuardedBackend(self._plugin, self._context.progress)) as sat:
            sat.add(clauses)
            for case in _cases(cnf):
                if sat.solve([*case, *selectors], budget=_TRIMMING_CONFLICTS) is not False:
                    return None
                core.update(sat.core())
        return [selector in core for selector in selectors]


def _cases(cnf: Encoding) -> list[list[int]]:
    return [[-literal for literal in target] for target in cnf.targets]


def _written(reduction: Reduction, with_free: bool) -> Json:
    (f, _, take), h, _ = reduction.claim
    return {
        "rewrites": reduction.rewrites,
        "goals": f[: len(take)],
        "bound": f[len(take) :],
        "free": h if with_free else [],
    }
