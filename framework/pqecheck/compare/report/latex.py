"""Tables for LaTeX. They need no package, and compile whatever a user's names hold.

Libraries that encode Unicode for LaTeX use the commands of many packages, so this file has its own short lists.
"""

import re
import unicodedata

from tabulate import tabulate

from pqecheck.compare.report.tables import AtLeast, Cell, Table, cell_text
from pqecheck.formats.phrases import printable

_TEXT = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: "{" + character + "}" for character in "[*"},  # the `\\` before a row would take these
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",  # the default font has no straight quotes, and babel gives this character a meaning
    "`": r"\`{}",
    "−": "$-$",
    "′": "$'$",
    "¹": "$^1$",
    "²": "$^2$",
    "³": "$^3$",
    "⁺": "$^+$",
    **{character: character for character in "ßæÆœŒøØłŁ–—‘’“”…§°"},  # LaTeX itself knows these
}
_SYMBOLS = {
    **{"≤": "leq", "≥": "geq", "≠": "neq", "≈": "approx", "≡": "equiv", "×": "times", "±": "pm", "·": "cdot"},
    **{"∀": "forall", "∃": "exists", "∧": "wedge", "∨": "vee", "¬": "neg", "⊕": "oplus", "∈": "in", "∖": "setminus"},
    **{"→": "rightarrow", "←": "leftarrow", "↔": "leftrightarrow", "⇒": "Rightarrow", "∞": "infty", "µ": "mu"},
    **{"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ζ": "zeta", "η": "eta"},
    **{"θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi"},
    **{"ρ": "rho", "σ": "sigma", "τ": "tau", "υ": "upsilon", "φ": "varphi", "χ": "chi", "ψ": "psi", "ω": "omega"},
    **{"Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Π": "Pi", "Σ": "Sigma"},
    **{"Φ": "Phi", "Ψ": "Psi", "Ω": "Omega"},
}
_ACCENTS = {
    **{"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u", "\u0307": "."},
    **{"\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c"},
}


def as_latex(table: Table) -> str:
    """Return a table as a `tabular` environment."""
    text = tabulate(
        [[_cell(cell) for cell in row] for row in table.rows],
        [escaped(name) for name in table.header],
        tablefmt="latex_raw",
        disable_numparse=True,
        colalign=["right" if numeric else "left" for numeric in table.numeric()],
    )
    return text + "\n"


def escaped(text: str) -> str:
    """Return the LaTeX that prints this text."""
    latex = "".join(map(_character, unicodedata.normalize("NFC", printable(text))))
    return re.sub(r"([-',])(?=\1)", r"\1{}", latex)  # or `--` would become a dash, and `''` a quote


def _cell(value: Cell) -> str:
    if isinstance(value, AtLeast):
        return r"$\geq$" + cell_text(float(value))
    return escaped(cell_text(value))


def _character(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if character.isascii():
        return character
    if character in _SYMBOLS:
        return f"$\\{_SYMBOLS[character]}$"
    decomposed = unicodedata.normalize("NFD", character)
    letter, accent = decomposed[0], decomposed[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    # XeLaTeX and LuaLaTeX take any letter. pdfLaTeX would stop at it, and prints its code instead.
    return rf"\ifdefined\Umathchar {character}\else{{[U+{ord(character):04X}]}}\fi{{}}"
