# pqecheck against QBF solvers, and against another release of itself, as whole processes.
# `depqbf`, `cadet` and `pqecheck-release` must be on the PATH, where their columns are used.
instances: ../examples/manifest.csv
commands:
  as-published:
    run: "{python} -m pqecheck verify {problem} {solution} --take {take}"
  release:
    run: pqecheck-release {check} {problem} {solution} {options}
  equiv:
    run: "{python} -m pqecheck equiv {problem} {solution}"
    ignores: [take]
  depqbf:
    run: depqbf {qbf}
    exit: {10: valid, 20: invalid}
  cadet:
    run: cadet {qbf}
    exit: {10: valid, 20: invalid, 30: unknown}
  # For problems that are 2QBFs themselves, with G = F and an empty H.
  cadet-direct:
    run: [sh, -c, 'xz -dcf "$0" | cadet', "{problem}"]
    ignores: [take]
    exit: {10: valid, 20: invalid, 30: unknown}
timeout: 10
