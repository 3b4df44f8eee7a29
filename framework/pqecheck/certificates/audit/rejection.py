"""How the auditor refuses a certificate: for being wrong, or for asking too much."""


class Rejected(Exception):
    """The certificate does not prove its verdict."""


def require(condition: object, otherwise: str) -> None:
    """Reject the certificate with this message, unless the condition holds."""
    if not condition:
        raise Rejected(otherwise)


class Budget:
    """Keeps a small certificate from asking for a large audit. Both bounds are far above what the engine needs."""

    def __init__(self, claim: float = float("inf"), certificate: float = float("inf")) -> None:
        """Set the bounds for a claim of so many literals and a certificate of so many bytes."""
        self.work = 20_000_000 + 10_000 * min(claim, certificate) + 200 * (claim + certificate)
        self.room = 4_000_000 + 200 * claim + 50 * certificate

    def spend(self, work: int, held: int = 0) -> None:
        """Pay in advance for looking at `work` clauses and literals, while `held` literals are in memory."""
        self.work -= work
        require(self.work >= 0, "the certificate asks for more work than the limit for one of its size")
        require(held <= self.room, "the certificate asks for more memory than the limit for one of its size")
