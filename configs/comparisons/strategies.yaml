# The strategies on the shipped examples, against the published algorithm.
instances: ../../examples/manifest.csv
strategies:
  - local
  - gates
  - auto
  - {name: cascade, lookahead: 1}
configs: [paper]
reference: paper
timeout: 2
memory: 2000
