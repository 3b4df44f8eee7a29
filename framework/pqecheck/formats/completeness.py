"""Which clauses a DIMACS file has, and whether that is all of them.

A file that is cut off has fewer clauses, and a stray 0 adds the empty one. A solver that fails leaves no clause, which
would mean true. Each can turn a wrong answer into a valid one, so the header and the status lines have to agree with
the clauses. `force` takes the clauses as they stand.
"""

from bisect import bisect_right
from collections.abc import Sequence

from pqecheck.formats.dialects import QUANTIFIERS, Listing
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.phrases import counted, quote

_FALSE = (b"unsatisfiable", b"unsat")
_FINISHED = (b"satisfiable", b"sat", b"solved", b"done", b"finished", b"ok", b"success")
_ON_PURPOSE = "`p cnf 0 0` says true on purpose"
_FORCE = "give --force to read the clauses as they stand"


def settle_clauses(file: Dimacs, force: bool, partial: bool = False) -> None:
    """Remove from the file's clauses what is none, and refuse a file that may not be whole.

    `partial` allows the output of `solve --partial`.
    """
    for line, words in list(file.remarks):
        if _status(words) == b"partial":
            if not partial:
                raise file.error(
                    line, "this is only a part of a solution; `verify --take none` confirms that F implies it"
                )
            file.remarks.remove((line, words))
    _join_wrapped_lists(file)
    _drop_last_zeros(file)
    if not file.clauses:
        _settle_emptiness(file, force)
    elif not force:
        _check_remarks(file)
    if not force:
        _check_empty_clauses(file)
        _check_counts(file)


def _drop_last_zeros(file: Dimacs) -> None:
    """Drop what is left of SATLIB's ending once its `%` is gone: zeros after the last clause that the header counts."""
    stray = file.surplus() or 0
    if 0 < stray <= _last_zeros(file.clauses) and any(file.clauses):
        first = len(file.clauses) - stray
        _, line = list(file.spans())[first]
        file.warn(line, "this lone `0` is beyond the header's count, so it is no clause")
        file.drop(range(first, len(file.clauses)))


def _settle_emptiness(file: Dimacs, force: bool) -> None:
    """A file with no clauses is false if its status says so, and true only with a header and no sign of failure."""
    refuted = 0  # the line of such a status
    for line, words in file.remarks:
        status = _status(words)
        if status in _FALSE:
            refuted = line
            continue
        if file.header is None:
            harmless = False
        elif status:
            harmless = status in _FINISHED
        else:
            harmless = line < file.header.line  # a tool that fails prints its message last
        if not harmless:
            raise file.error(line, f"there are no clauses, only {quote(b' '.join(words))}; {_ON_PURPOSE}")
    if refuted:
        if file.surplus() == 0 and not force:
            cause = "the status says false, and the header says true"
            raise file.error(refuted, f"{cause}; delete the one that is wrong")
        file.clauses.append([])
    elif file.header is None:
        raise file.error(1, f"there is no header and no clause, as after a tool has failed; {_ON_PURPOSE}")


def _check_remarks(file: Dimacs) -> None:
    """Refuse a status or a message that says that the tool has not finished these clauses."""
    for line, words in file.remarks:
        status = _status(words)
        if status is None:
            harmless = file.surplus() is not None  # the header's count will show a cut
        elif status in _FALSE:
            harmless = not all(file.clauses)
        else:
            harmless = status in _FINISHED
        if not harmless:
            cause = f"{quote(b' '.join(words))} suggests that the clauses are not the whole formula"
            raise file.error(line, f"{cause}; delete the line, or {_FORCE}")


def _check_empty_clauses(file: Dimacs) -> None:
    """Refuse an empty clause that the header does not count, unless it is all that a file with no count has."""
    if all(file.clauses):
        return
    surplus = file.surplus()
    uncounted = any(file.clauses) if surplus is None else surplus > 0
    if uncounted:
        line = next(last for clause, (_, last) in zip(file.clauses, file.spans(), strict=True) if not clause)
        cause = "this `0` makes an empty clause, which is false and which no header counts"
        header = f"p cnf {max(file.variables, file.declared)} {len(file.clauses)}"
        raise file.error(line, f"{cause}; delete it, or write the header `{header}`")


def _check_counts(file: Dimacs) -> None:
    """Refuse a file with fewer clauses than its header says, and warn of any other wrong count."""
    header = file.header
    if header is None:
        return
    if header.clauses is None:
        file.warn(header.line, "the header lacks its counts: `p cnf VARIABLES CLAUSES`")
    elif header.clauses != len(file.clauses):
        cause = f"the header says {counted(header.clauses, 'clause')}, the file has {len(file.clauses)}"
        # Many weighted files count their weight lines too.
        if header.clauses > len(file.clauses) and not file.weighted:
            raise file.error(header.line, f"{cause}; it may be cut off, or lack a 0. Mend it, or {_FORCE}")
        file.warn(header.line, cause)
    elif file.declared < file.variables:
        file.warn(header.line, f"the header says {counted(file.declared, 'variable')}, the file uses {file.variables}")


def _status(words: list[bytes]) -> bytes | None:
    """Return the word of an `s` line, or None for any other remark."""
    if words[0] not in (b"s", b"S"):
        return None
    return b" ".join(words[1:2] or words).lower()


def _last_zeros(clauses: Sequence[Sequence[int]]) -> int:
    """Return how many empty clauses there are at the end."""
    return next((count for count, clause in enumerate(reversed(clauses)) if clause), len(clauses))


def _join_wrapped_lists(file: Dimacs) -> None:
    """Join each list that has no closing 0 with the next line, if that continues it.

    Such a line looks like a clause. The header's count tells which it is.
    """
    unclosed = [listing for listing in file.lists if not listing.closed]
    if not unclosed:
        return
    spans = list(file.spans())
    tails = _tails(file, unclosed, spans)
    last_block = max((listing.line for listing in file.lists if listing.keyword in QUANTIFIERS), default=0)
    # No clause stands before a quantifier block.
    certain = {index: listing for index, listing in tails.items() if spans[index][0] < last_block}
    if len(tails) == len(certain) or file.surplus() == len(certain):
        tails = certain
    elif file.surplus() != len(tails) + _last_zeros(file.clauses[max(tails) + 1 :]):
        index = min(tails.keys() - certain.keys())
        raise file.error(
            tails[index].line,
            f"the `{tails[index].keyword}` line has no closing 0, and the header's count does not say whether "
            f"line {spans[index][0]} continues it or is a clause; put the whole list on one line, and end it with 0",
        )
    for index, listing in tails.items():
        listing.words.extend(b"%d" % number for number in [*file.clauses[index], 0])
    file.drop(tails)


def _tails(file: Dimacs, unclosed: Sequence[Listing], spans: Sequence[tuple[int, int]]) -> dict[int, Listing]:
    """Return the clauses that could be the rest of one of these lists, by index, each with its list."""
    header_line = file.header.line if file.header else 0
    # The rest of a list ends before the next list or the header.
    marks = sorted([*(listing.line for listing in file.lists), header_line, float("inf")])
    tails = {}
    for listing in unclosed:
        index = bisect_right(spans, listing.line, key=lambda span: span[0])
        next_mark = marks[bisect_right(marks, listing.line)]
        if index < len(spans) and spans[index][0] < next_mark and min(file.clauses[index], default=1) > 0:
            if spans[index][1] > next_mark:
                raise file.error(listing.line, f"neither the `{listing.keyword}` line nor the next has a closing 0")
            tails[index] = listing
    return tails
