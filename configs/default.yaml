# What runs when nothing is chosen. Copy it to start a configuration of your own.
backend: auto
strategy: auto
prover: cadical153
timeout: null
passes: true # each has a key too, as in `windows: false`; see `pqecheck list`
window_size: 200
isolate: true
traceback: false
