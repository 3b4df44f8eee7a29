"""Writes a certificate, by solving again the formulas that the auditor will build, with proofs switched on.

So any backend's verdict can be certified, and the engine's own encoding is no part of the format.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import chain, compress
from typing import Any

from pqecheck.backend import Backend
from pqecheck.certificates.audit import equiv
from pqecheck.certificates.audit.encoding import Encoding
from pqecheck.certificates.audit.obligations import Obligations
from pqecheck.certificates.audit.replay import FORMAT
from pqecheck.certificates.audit.verify import VERSION, WIDE_VERSION, digest
from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.counterexamples import Invalid
from pqecheck.engine.directions import Kept, Lost
from pqecheck.engine.evidence import Reduction, Success, TakenOut
from pqecheck.engine.formula import rename_repair
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.interfaces import Plugin
from pqecheck.engine.passes.unit_propagation import unconfirmed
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
            reduction, steps, widened = outcome
            body = {
                "implied": self.implied(claim),
                "reduction": reduction and _written(reduction, bool(reduction.claim.problem.take)),
                **self._taken_out(reduction.claim if reduction else claim, steps),
            }
            return self.text("verify", WIDE_VERSION if widened else VERSION, digest(claim), None, body)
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
        matching, (reduction, steps, _) = list(map(list, outcome.matching.items())), outcome.success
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
        if not (doubtful := [cnf.targets[index] for index in unconfirmed(cnf.clauses, cnf.targets, self._context)]):
            return []
        with closing(GuardedBackend(self._plugin, self._context.progress, cnf.variables)) as sat:
            sat.trace()
            sat.add(cnf.clauses)
            # Repairs of all of X leave no point at all.
            if plugged and len(cnf.targets) > 1 and not sat.solve():
                return sat.proof()
            denied, rarity = dict[str, str](), Counter(chain.from_iterable(doubtful)).__getitem__  # as the checker does
            for target in doubtful:
                if selected := bool(target) and cnf.variables > effort.SELECTING_COUNT:
                    (selector,) = sat.denials([target])
                    denied |= {str(-selector): " ".join(map(str, sorted(target, key=rarity))), str(selector): ""}
                if sat.solve([selector] if selected else [-literal for literal in target]):
                    raise Fault(
                        f"the prover, {self._plugin}, finds a model that contradicts the verdict; "
                        f"the engine, its {self._context.backend} or the prover is at fault"
                    )
                sat.add([[-selector]] if selected else ())
            if cnf.targets == [[]]:
                return sat.proof()
            # The targets are checked last, so what one of them needed has to stay. Each stands in for its selector.
            lemmas = (line.split() for line in sat.proof() if not line.startswith("d"))
            return [" ".join(map(denied.get, words, words)) for words in lemmas]

    def _needed(self, cnf: Encoding) -> list[bool] | None:
        """Which premises are in a core, if one is quickly found. An audit's time goes by what it has to load."""
        selectors = range(cnf.variables + 1, cnf.variables + 1 + len(cnf.premises))
        if not 0 < len(selectors) * len(cnf.targets) <= _TRIMMING_ASSUMPTIONS:
            return None
        clauses, core = list(cnf.clauses), set[int]()
        for index, selector in zip(cnf.premises, selectors, strict=True):
            clauses[index] = [*clauses[index], -selector]
        with closing(GuardedBackend(self._plugin, self._context.progress, selectors[-1])) as sat:
            sat.add(clauses)
            for denial in sat.denials(cnf.targets):
                if sat.solve([denial, *selectors], budget=_TRIMMING_CONFLICTS) is not False:
                    return None
                core.update(sat.core())
        return [selector in core for selector in selectors]


def _written(reduction: Reduction, with_free: bool) -> Json:
    (f, _, take), h, _ = reduction.claim
    return {
        "rewrites": reduction.rewrites,
        "goals": f[: len(take)],
        "bound": f[len(take) :],
        "free": h if with_free else [],
    }
