"""Makes PQE problems."""
