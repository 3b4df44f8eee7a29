# The four backends on the shipped examples.
instances: ../../examples/manifest.csv
backends: [minisat, glucose, cadical, picosat]
repeats: 3
timeout: 10
