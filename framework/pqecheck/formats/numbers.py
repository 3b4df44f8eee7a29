"""What all readers demand of a number in a file."""

MOST_DIGITS = 18
"""No number in a file may be longer, so that each fits in 64 bits. The readers' patterns have this bound too."""

CUT_IN_A_NUMBER = "the last line has no line end, so its last number may be cut short; if it is whole, end the line"


def is_number(word: bytes) -> bool:
    """Return whether a word is a natural number that is not too long."""
    return word.isdigit() and len(word) <= MOST_DIGITS


def may_be_cut(number: int, largest: int) -> bool:
    """Return whether the number could be what is left of a longer one that is at most `largest`."""
    return number > 0 and 10 * number <= largest
