"""Runs columns on instances, keeps the record, and reports from it."""
