# The published VerPQE: Minisat, greedy plugs, one clause at a time, no shortcuts.
backend: minisat
strategy: greedy
bulk: false
definitions: false
resolution: false
parts: false
probing: false
matching: false
windows: false
joint: false
reuse: false
