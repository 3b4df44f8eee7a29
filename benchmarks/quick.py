"""A minute's benchmark that needs nothing but a clone: python benchmarks/quick.py DIR

The default against the published algorithm, and against DepQBF if that is installed, as whole processes.
"""

import shutil
import sys
from pathlib import Path

from derived import manifest_of

import pqecheck

VERIFY = "{python} -m pqecheck verify {problem} {solution} --take {take}"


def cases():
    """Yield random problems, each with the solution that `solve` finds."""
    for seed in range(8):
        for family, variables, taken in (("one clause", 85, 1), ("all of F", 36, 72)):
            problem = pqecheck.generate_random(variables, seed=seed, taken=taken)
            if family == "all of F":
                problem = problem._replace(take=range(1, taken + 1))
            yield f"{family} {seed}", family, problem, pqecheck.solve(problem), "valid"


if __name__ == "__main__":
    out = Path(sys.argv[1])
    commands = {"default": VERIFY, "paper": f"{VERIFY} --config paper"}
    if shutil.which("depqbf"):
        commands["depqbf"] = {"run": "depqbf {qbf}", "exit": {10: "valid", 20: "invalid"}}
    config = {"instances": manifest_of(cases(), out), "commands": commands, "reference": "default", "timeout": 2}
    print(pqecheck.compare(config, out).table, end="")
