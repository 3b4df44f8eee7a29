"""Certificates: `prover` writes them, and `auditing` checks them with the trusted code in `audit`."""
