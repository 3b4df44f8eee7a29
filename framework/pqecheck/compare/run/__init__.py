"""Carries out the runs of a plan, on this machine or on a cluster, and writes the record."""
