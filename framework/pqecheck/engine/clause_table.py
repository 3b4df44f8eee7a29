"""Clauses in flat arrays, each of them once. Compiled, loops over these are many times as fast as over sets.

A literal is a code: 2v or 2v + 1 for the v-th variable seen, so `^ 1` negates it. A clause is its index; 0 is none.
"""

from array import array

from pqecheck.problem import Clause


def zeros(kind: str, size: int) -> "array[int]":
    return array(kind, [0]) * size


def grown(old: "array[int]", size: int) -> "array[int]":
    if size >= 2**31:  # an index would overflow
        raise MemoryError
    view = memoryview(old)
    memoryview(new := zeros(view.format, size))[: len(old)] = view
    return new


class Table:
    """A clause is made by `begin`, `push` and `finish`. It has no literal twice, and is no tautology."""

    def __init__(self, clauses: int, slots: int) -> None:
        """With room for so many at first."""
        clauses, slots = clauses + 4, slots + 4
        self.names = [0, 0]
        """The user's literal for each code."""
        self.literals, self.starts = zeros("i", slots), zeros("i", clauses)
        """A clause's literals are in the slots from its start to that of the next."""
        self.signatures = zeros("q", clauses)
        """For each clause, a bit for each of its literals, which many share."""
        self.marks, self.stamp = zeros("q", 32), 0
        """A literal is marked if it has the latest stamp."""
        self.count, self.starts[1] = 1, 1
        self._sources: list[Clause] = [()]
        self._codes: dict[int, int] = {}
        self._small = zeros("i", slots)  # a dict takes several times as long, and is only for larger variables
        self._lowest, self._highest = -slots, slots
        self._keys, self.bits, self._seed = zeros("i", 32), zeros("q", 32), 1
        self._hashes, self._chains = zeros("i", clauses), zeros("i", clauses)
        self._buckets = zeros("i", 2 * clauses + 1)
        self.end, self._hash, self.tautology = 1, 0, False

    def code(self, literal: int) -> int:
        if not self._lowest < literal < self._highest:
            variable = abs(literal)
            return (self._codes.get(variable) or self._codes.setdefault(variable, self._new(variable))) + (literal < 0)
        small = literal
        if not self._small[abs(small)]:
            self._small[abs(small)] = self._new(abs(literal))
        return self._small[abs(small)] + (small < 0)

    def entered(self, clause: Clause) -> int:
        """For a clause of the user's, which `written` gives back as it is, so that it is held once."""
        self.begin()
        for literal in clause:
            self.push(self.code(literal))
        index = self.finish()
        if index == len(self._sources):
            self._sources.append(clause)
        return index

    def written(self, clause: int) -> Clause:
        if clause < len(self._sources):
            return self._sources[clause]
        return tuple([self.names[self.literals[slot]] for slot in range(self.starts[clause], self.starts[clause + 1])])

    def size(self, clause: int) -> int:
        return self.starts[clause + 1] - self.starts[clause]

    def other(self, clause: int, one: int, two: int) -> int:
        """Its first literal that is neither of these."""
        slot = self.starts[clause]
        while self.literals[slot] == one or self.literals[slot] == two:
            slot += 1
        return self.literals[slot]

    def mark(self, clause: int) -> None:
        """Its literals, and no others."""
        self.stamp += 1
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            self.marks[self.literals[slot]] = self.stamp

    def marked(self, clause: int, negated: int) -> int:
        """How many of its literals are marked, or how many of their negations."""
        count = 0
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            count += self.marks[self.literals[slot] ^ negated] == self.stamp
        return count

    def begin(self) -> None:
        self.stamp += 1
        self.end, self._hash, self.tautology = self.starts[self.count], 0, False

    def push(self, literal: int) -> None:
        if self.marks[literal ^ 1] == self.stamp:
            self.tautology = True
        elif self.marks[literal] != self.stamp:
            if self.end == len(self.literals):
                self.grow_slots(len(self.literals) * 3 // 2)
            self.marks[literal], self.literals[self.end] = self.stamp, literal
            self.end += 1
            self._hash ^= self._keys[literal]

    def push_all(self, clause: int, but: int) -> None:
        for slot in range(self.starts[clause], self.starts[clause + 1]):
            if self.literals[slot] != but:
                self.push(self.literals[slot])

    def found(self) -> int:
        """The clause that was begun, if it is in the table already."""
        size = self.end - self.starts[self.count]
        clause = 0 if self.tautology else self._buckets[self._hash % len(self._buckets)]
        while clause and not (
            self._hashes[clause] == self._hash and self.marked(clause, 0) == self.size(clause) == size
        ):
            clause = self._chains[clause]
        return clause

    def finish(self) -> int:
        """The clause that was begun, or none for a tautology."""
        clause = self.found()
        if clause or self.tautology:
            return clause
        if self.count + 1 == len(self.starts):
            self.grow_clauses(len(self.starts) * 3 // 2)
        clause = self.count
        self.count += 1
        self.starts[self.count], self._hashes[clause], self.signatures[clause] = self.end, self._hash, 0
        for slot in range(self.starts[clause], self.end):
            self.signatures[clause] |= self.bits[self.literals[slot]]
        self._file(clause)
        return clause

    def forget(self, count: int) -> None:
        """The clauses that came after there were so many. Nothing may refer to them any more."""
        while self.count > count:
            self.count -= 1
            self._buckets[self._hashes[self.count] % len(self._buckets)] = self._chains[self.count]
        del self._sources[count:]

    def grow_literals(self, size: int) -> None:
        self.marks, self._keys, self.bits = grown(self.marks, size), grown(self._keys, size), grown(self.bits, size)

    def grow_slots(self, size: int) -> None:
        self.literals = grown(self.literals, size)

    def grow_clauses(self, size: int) -> None:
        self.starts, self.signatures = grown(self.starts, size), grown(self.signatures, size)
        self._hashes, self._chains = grown(self._hashes, size), grown(self._chains, size)
        if size > len(self._buckets):
            self._buckets = zeros("i", 2 * size + 1)
            for clause in range(1, self.count):
                self._file(clause)

    def _new(self, variable: int) -> int:
        """A clause's hash is the XOR of its literals' keys, which Lehmer's generator draws."""
        first = len(self.names)
        if first == len(self.marks):
            self.grow_literals(2 * first)
        self.names += variable, -variable
        for code in range(first, first + 2):
            self._seed = self._seed * 48271 % 2147483647
            self._keys[code], self.bits[code] = self._seed, _BITS[code % 62]
        return first

    def _file(self, clause: int) -> None:
        bucket = self._hashes[clause] % len(self._buckets)
        self._chains[clause], self._buckets[bucket] = self._buckets[bucket], clause


_BITS = [1 << place for place in range(62)]
