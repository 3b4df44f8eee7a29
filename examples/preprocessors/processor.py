"""python-sat's preprocessor, with the variables of `c p show` frozen: python processor.py ORIGINAL RESULT"""

import sys

from pysat.formula import CNF
from pysat.process import Processor

original = CNF(from_file=sys.argv[1])
shown = []
for line in original.comments:
    if line.startswith("c p show"):
        shown += [int(word) for word in line.split()[3:-1]]

with Processor(bootstrap_with=original.clauses) as processor:
    result = processor.process(rounds=2, block=True, cover=True, condition=True, freeze=shown)

# If the preprocessor refutes the formula, it need not leave an empty clause.
clauses = result.clauses if result.status else [[]]
CNF(from_clauses=clauses).to_file(sys.argv[2])
