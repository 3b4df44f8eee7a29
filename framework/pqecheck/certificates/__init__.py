"""Certificates: writing them, upgrading old versions, and auditing them. `audit` is the trusted part."""
