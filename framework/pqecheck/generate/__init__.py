"""Makes PQE problems: random ones, unrolled circuits and equivalence checks, if wanted with their solutions."""
