# Gate repairs from the first plug on, for formulas that are known to be circuits.
strategy: gates
