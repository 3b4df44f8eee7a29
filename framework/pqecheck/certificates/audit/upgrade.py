"""Reads a certificate of any version into today's form. No other file of the auditor looks at a version."""

from dataclasses import replace
from typing import Any

from pqecheck.certificates.audit.format import Certificate, parse
from pqecheck.certificates.audit.rejection import Rejected, require

# Versions 3 and 4 only added kinds of claim, so they need no upgrade.
_VERSIONS = {
    "verify": ((1, 2, 5), "in versions 1, 2 and 5"),
    "equiv": ((3, 4), "up to version 4"),
    "skolem": ((4,), "in version 4"),
}


def check_of(document: dict[str, Any]) -> Any:
    """Return the kind of claim that a certificate names. The oldest name none, as there was only `verify`."""
    return document.get("check", "verify")


def upgrade(document: dict[str, Any]) -> Certificate:
    """Return the certificate in a JSON object. Raise Rejected if it is malformed, or of an unknown version."""
    try:
        check = check_of(document)
        version = document["version"]
        known, in_words = _VERSIONS[check]
        require(version in known, f"this pqecheck reads those of `{check}` {in_words}")
        document = document | {"check": check}
        if version == 1 and document["reason"] is None:
            return replace(parse(_with_steps_of_version_2(document)), old_formulas=True)
        return replace(parse(document), all_of_f=version == 5)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise Rejected(f"the certificate is malformed: {type(error).__name__}: {error}") from None


def _with_steps_of_version_2(document: dict[str, Any]) -> dict[str, Any]:
    """Return a VALID of version 1, where each step holds its own proof, with the steps and the proofs apart."""
    steps = [step["take"] for step in document["steps"]]
    redundant = [step | {"steps": [number]} for number, step in enumerate(document["steps"], 1)]
    return document | {"reduction": None, "steps": steps, "redundant": redundant}
