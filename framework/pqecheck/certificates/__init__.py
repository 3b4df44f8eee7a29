"""Certificates: the prover writes them, and the auditor, which trusts nothing else here, checks them."""
