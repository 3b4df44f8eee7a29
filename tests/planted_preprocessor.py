"""A sound preprocessor, with one bug or none: python planted_preprocessor.py BUG ORIGINAL RESULT"""

import sys

import preprocessing

bug, original, result = sys.argv[1:]
with open(original) as file:
    lines = [line.split() for line in file]
shown = [int(word) for words in lines if words[0] == "c" for word in words[3:-1]]
clauses = [list(map(int, words[:-1])) for words in lines if words[0] not in ("c", "p")]
hidden = [variable for variable in preprocessing.variables_of(clauses) if variable not in shown]

clauses = preprocessing.without_equivalent(clauses, hidden + shown * (bug == "substitutes-for-y"))
clauses = preprocessing.without_blocked(clauses, hidden + shown * (bug == "blocks-on-y"))
for variable in hidden[::2] + shown[:1] * (bug == "eliminates-y"):
    clauses = preprocessing.eliminate(clauses, variable)
if bug == "drops-units":
    clauses = [clause for clause in clauses if len(clause) != 1]
with open(result, "w") as file:
    print("p cnf", lines[0][2], len(clauses), file=file)
    file.writelines(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
