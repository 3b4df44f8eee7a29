"""What the header's count of clauses settles: where a list ends, and whether a lone 0 is a clause."""

from bisect import bisect_right
from collections.abc import Sequence

from pqecheck.formats.dialects import QUANTIFIERS, Listing
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.text import counted


def join_wrapped(file: Dimacs, lists: Sequence[Listing]) -> None:
    """A list with no closing 0 may go on in the next line, which then looks like a clause."""
    if not (tails := _tails(file, [listing for listing in lists if not listing.closed])):
        return
    spans, prefix_ends = list(file.spans()), max((x.line for x in lists if x.keyword in QUANTIFIERS), default=0)
    certain = {index: listing for index, listing in tails.items() if spans[index][0] < prefix_ends}
    surplus, doubtful = file.surplus(), len(tails) - len(certain)
    if not doubtful or surplus == len(certain):
        tails = certain
    elif surplus != len(tails) + _last_zeros(file, max(tails) + 1):
        index = min(tails.keys() - certain.keys())
        raise file.error(
            tails[index].line,
            f"the `{tails[index].keyword}` line has no closing 0, and the header's count does not say whether "
            f"line {spans[index][0]} continues it or is a clause; put the whole list on one line, and end it with 0",
        )
    for index, listing in tails.items():
        listing.words.extend(b"%d" % number for number in [*file.clauses[index], 0])
    file.drop(tails)


def drop_last_zeros(file: Dimacs) -> None:
    """SATLIB's ending with its `%` gone. An empty clause in a problem would make almost any H valid."""
    if (stray := min(file.surplus() or 0, _last_zeros(file))) > 0:
        first = len(file.clauses) - stray
        file.doubt(list(file.spans())[first][1], "this lone `0` is beyond the header's count, so it is no clause")
        file.drop(range(first, len(file.clauses)))


def check_counts(file: Dimacs, variables: int) -> None:
    if not file.header:
        return
    line, words = file.header
    if len(words) < 4:
        file.doubt(line, f"the header lacks its counts: `p cnf VARIABLES CLAUSES`{lone_zero(file)}")
    elif file.surplus():
        file.doubt(
            line,
            f"the header says {counted(int(words[3]), 'clause')}, the file has {len(file.clauses)}{lone_zero(file)}",
        )
    elif int(words[2]) < variables:
        file.doubt(line, f"the header says {counted(int(words[2]), 'variable')}, the file uses {variables}")


def lone_zero(file: Dimacs) -> str:
    """For a warning about counts: the empty clause that may be to blame."""
    if all(file.clauses):
        return ""
    line = max(last for clause, (_, last) in zip(file.clauses, file.spans(), strict=True) if not clause)
    return f"; the lone `0` on line {line} is read as the empty clause, which is false"


def _last_zeros(file: Dimacs, start: int = 0) -> int:
    clauses = file.clauses[start:] if start else file.clauses
    return next((count for count, clause in enumerate(reversed(clauses)) if clause), len(clauses))


def _tails(file: Dimacs, unclosed: Sequence[Listing]) -> dict[int, Listing]:
    """The indices of the clauses that could be the rest of one of these lists."""
    if not unclosed:
        return {}
    spans, tails = list(file.spans()), {}
    marks = sorted([*(listing.line for listing in file.lists), file.header[0] if file.header else 0, float("inf")])
    for listing in unclosed:
        index = bisect_right(spans, listing.line, key=lambda span: span[0])
        next_mark = marks[bisect_right(marks, listing.line)]
        if index < len(spans) and spans[index][0] < next_mark and min(file.clauses[index], default=1) > 0:
            if spans[index][1] > next_mark:
                raise file.error(listing.line, f"neither the `{listing.keyword}` line nor the next has a closing 0")
            tails[index] = listing
    return tails
