# What runs when nothing is chosen. Copy it to start a configuration of your own.
backend: minisat
strategy: auto
prover: cadical153
timeout: null
bulk: true
definitions: true
resolution: true
parts: true
probing: true
matching: true
windows: true
window_size: 200
joint: true
reuse: true
isolate: true
traceback: false
