"""Clauses in flat arrays, each of them once. Compiled, a loop over these is many times as fast as one over sets.

A literal is a *code*: 2v or 2v + 1 for the v-th variable that was seen, so `code ^ 1` is its negation. A clause is
its index, and 0 means no clause. The literals of all clauses stand in one array, whose places are called *slots*.
"""

from array import array

from pqecheck.problem import Clause

_BITS = [1 << place for place in range(62)]


def zeros(kind: str, size: int) -> "array[int]":
    """Return an array of zeros with this type code."""
    return array(kind, [0]) * size


def grown(old: "array[int]", size: int) -> "array[int]":
    """Return a longer copy of the array, filled up with zeros."""
    if size >= 2**31:  # an index would overflow
        raise MemoryError
    view = memoryview(old)
    new = zeros(view.format, size)
    memoryview(new)[: len(old)] = view
    return new


class Table:
    """A hash table of clauses. One is built with `begin`, `push` and `finish`.

    No clause has a literal twice, and none is a tautology.
    """

    def __init__(self, clauses: int, slots: int) -> None:
        """Start empty, with room for so many clauses and slots."""
        clauses += 4
        slots += 4
        self.names = [0, 0]
        """The user's literal for each code."""
        self.literals = zeros("i", slots)
        self.starts = zeros("i", clauses)
        """A clause has the slots from its own start to that of the next clause."""
        self.starts[1] = 1
        self.count = 1
        """The index that the next clause will get."""
        self.bits = zeros("q", 32)
        self.signatures = zeros("q", clauses)
        """The union of the `bits` of each clause's literals. It rules most subsumptions out at once."""
        self.marks = zeros("q", 32)
        self.stamp = 0
        """A literal is marked if its entry in `marks` is the latest stamp, so a new stamp clears all marks."""

        # The clause that is being built.
        self.end = 1
        self.tautology = False
        self._hash = 0

        # The codes of the user's variables. The dictionary is several times slower, and takes only large ones.
        self._small = zeros("i", slots)
        self._lowest = -slots
        self._highest = slots
        self._codes: dict[int, int] = {}
        self._sources: list[Clause] = [()]

        # The hash of a clause is the XOR of random keys of its literals. Clauses of one bucket form a chain.
        self._keys = zeros("i", 32)
        self._seed = 1
        self._hashes = zeros("i", clauses)
        self._chains = zeros("i", clauses)
        self._buckets = zeros("i", 2 * clauses + 1)

    def code(self, literal: int) -> int:
        """Return the code of a literal of the user's."""
        if self._lowest < literal < self._highest:
            small = literal  # now a machine integer
            if not self._small[abs(small)]:
                self._small[abs(small)] = self._new_variable(abs(literal))
            return self._small[abs(small)] + (small < 0)
        variable = abs(literal)
        if variable not in self._codes:
            self._codes[variable] = self._new_variable(variable)
        return self._codes[variable] + (literal < 0)

    def entered(self, clause: Clause) -> int:
        """Return the index of a clause of the user's, or 0 for a tautology."""
        self.begin()
        for literal in clause:
            self.push(self.code(literal))
        index = self.finish()
        if index == len(self._sources):
            self._sources.append(clause)  # `written` gives this object back, so the clause is in memory once
        return index

    def written(self, clause: int) -> Clause:
        """Return the clause in the user's literals."""
        if clause < len(self._sources):
            return self._sources[clause]
        return tuple([self.names[self.literals[slot]] for slot in range(self.starts[clause], self.starts[clause + 1])])

    def size(self, clause: int) -> int:
        """Return the number of its literals."""
        return self.starts[clause + 1] - self.starts[clause]

    def other(self, clause: int, one: int, two: int) -> int:
        """Return its first literal that is neither of these two."""
        slot = self.starts[clause]
        while self.literals[slot] == one or self.literals[slot] == two:
            slot += 1
        return self.literals[slot]

    def mark(self, clause: int) -> None:
        """Mark its literals, and no others."""
        self.stamp += 1
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            self.marks[self.literals[slot]] = self.stamp

    def marked(self, clause: int) -> int:
        """Return how many of its literals are marked."""
        count = 0
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            count += self.marks[self.literals[slot]] == self.stamp
        return count

    def clashes(self, clause: int) -> int:
        """Return how many of its literals have a marked negation."""
        count = 0
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            count += self.marks[self.literals[slot] ^ 1] == self.stamp
        return count

    def begin(self) -> None:
        """Start a clause with no literals. Those that it gets will be the marked ones."""
        self.stamp += 1
        self.end = self.starts[self.count]
        self._hash = 0
        self.tautology = False

    def push(self, literal: int) -> None:
        """Add a literal to the clause that is being built."""
        if self.marks[literal ^ 1] == self.stamp:
            self.tautology = True
        elif self.marks[literal] != self.stamp:
            if self.end == len(self.literals):
                self.grow_slots(len(self.literals) * 3 // 2)
            self.marks[literal] = self.stamp
            self.literals[self.end] = literal
            self.end += 1
            self._hash ^= self._keys[literal]

    def push_all(self, clause: int, but: int) -> None:
        """Add all the literals of another clause but one."""
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            if self.literals[slot] != but:
                self.push(self.literals[slot])

    def found(self) -> int:
        """Return the index of the clause that is being built if the table has it already, and otherwise 0."""
        if self.tautology:
            return 0
        size = self.end - self.starts[self.count]
        clause = self._buckets[self._hash % len(self._buckets)]
        while clause:
            if self._hashes[clause] == self._hash and self.size(clause) == size and self.marked(clause) == size:
                return clause
            clause = self._chains[clause]
        return 0

    def finish(self) -> int:
        """Enter the clause that is being built, and return its index, or 0 for a tautology."""
        clause = self.found()
        if clause or self.tautology:
            return clause
        if self.count + 1 == len(self.starts):
            self.grow_clauses(len(self.starts) * 3 // 2)
        clause = self.count
        self.count += 1
        self.starts[self.count] = self.end
        self._hashes[clause] = self._hash
        self.signatures[clause] = 0
        for slot in range(self.starts[clause], self.end):
            self.signatures[clause] |= self.bits[self.literals[slot]]
        self._add_to_bucket(clause)
        return clause

    def forget(self, count: int) -> None:
        """Delete the clauses from index `count` on. Nothing may refer to them any more."""
        while self.count > count:
            self.count -= 1
            self._buckets[self._hashes[self.count] % len(self._buckets)] = self._chains[self.count]
        del self._sources[count:]

    def grow_literals(self, size: int) -> None:
        """Lengthen the arrays that have an entry for each literal."""
        self.marks = grown(self.marks, size)
        self.bits = grown(self.bits, size)
        self._keys = grown(self._keys, size)

    def grow_slots(self, size: int) -> None:
        """Lengthen the arrays that have an entry for each slot."""
        self.literals = grown(self.literals, size)

    def grow_clauses(self, size: int) -> None:
        """Lengthen the arrays that have an entry for each clause."""
        self.starts = grown(self.starts, size)
        self.signatures = grown(self.signatures, size)
        self._hashes = grown(self._hashes, size)
        self._chains = grown(self._chains, size)
        if size > len(self._buckets):
            self._buckets = zeros("i", 2 * size + 1)
            for clause in range(1, self.count):
                self._add_to_bucket(clause)

    def _new_variable(self, variable: int) -> int:
        """Give the variable its two codes, and return the positive one."""
        first = len(self.names)
        if first == len(self.marks):
            self.grow_literals(2 * first)
        self.names += variable, -variable
        for code in range(first, first + 2):
            self._seed = self._seed * 48271 % 2147483647  # Lehmer's random number generator
            self._keys[code] = self._seed
            self.bits[code] = _BITS[code % 62]
        return first

    def _add_to_bucket(self, clause: int) -> None:
        bucket = self._hashes[clause] % len(self._buckets)
        self._chains[clause] = self._buckets[bucket]
        self._buckets[bucket] = clause
