"""Solutions. No clauses means true, which is often valid, so nothing that a failing solver prints may mean it."""

from pqecheck.formats.dialects import PROJECTIONS, QUANTIFIERS
from pqecheck.formats.dimacs import Dimacs, Line, quote
from pqecheck.formats.header_counts import check_counts, join_wrapped

SWAPPED = "are PROBLEM and SOLUTION swapped?"

_FALSE = (b"unsatisfiable", b"unsat")
_PARTIAL = b"partial"
_FINISHED = (b"satisfiable", b"sat", b"solved", b"done", b"finished", b"ok", b"success")
_ON_PURPOSE = "`p cnf 0 0` says true on purpose"


def as_solution(file: Dimacs, whole: bool = True) -> Dimacs:
    """It need not be `whole` where G is empty."""
    if not whole:
        file.remarks = [remark for remark in file.remarks if _status(remark[1]) != _PARTIAL]
    for listing in file.lists:
        if listing.keyword in QUANTIFIERS:
            raise file.error(listing.line, f"a solution has no quantifiers; {SWAPPED}")
    check_solution(file)
    return file


def check_solution(file: Dimacs) -> None:
    for line in (line for line, words in file.remarks if _status(words) == _PARTIAL):
        raise file.error(line, "this is only a part of a solution; `verify --take none` confirms that F implies it")
    join_wrapped(file, [listing for listing in file.lists if listing.keyword in (*QUANTIFIERS, *PROJECTIONS)])
    if file.clauses:
        check_counts(file, file.variables)
        _doubt_remarks(file)
    else:
        settle_emptiness(file)


def settle_emptiness(file: Dimacs) -> None:
    """A file with no clauses is false if its status says so, and true only if nothing says that it failed."""
    for line, words in file.remarks:
        if _status(words) not in _FALSE and not _harmless(file, (line, words)):
            raise file.error(line, f"there are no clauses, only {quote(b' '.join(words))}; {_ON_PURPOSE}")
    check_counts(file, 0)
    if refuted := [line for line, words in file.remarks if _status(words) in _FALSE]:
        if file.header and not file.surplus():
            file.doubt(refuted[0], "the status says false and the header says true; the status counts")
        file.clauses.append([])
    elif not file.header:
        file.doubt(1, f"the file {'is empty' if file.empty else 'has no clauses'}, which means true; {_ON_PURPOSE}")


def _doubt_remarks(file: Dimacs) -> None:
    for line, words in file.remarks:
        if status := _status(words):
            fits = status in _FINISHED or (status in _FALSE and not all(file.clauses))
        else:
            fits = file.surplus() == 0
        if not fits:
            file.doubt(line, f"{quote(b' '.join(words))} is passed over, and the clauses count")


def _harmless(file: Dimacs, remark: Line) -> bool:
    """A header shows that the solver finished, unless its status says otherwise, or a message comes later."""
    line, words = remark
    return file.header is not None and (status in _FINISHED if (status := _status(words)) else line < file.header[0])


def _status(words: list[bytes]) -> bytes | None:
    return b" ".join(words[1:2] or words).lower() if words[0] in (b"s", b"S") else None
