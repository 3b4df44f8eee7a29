# The published VerPQE: Minisat, greedy plugs, one clause at a time, no shortcuts.
backend: minisat
strategy: greedy
passes: false
