"""Contract tests for plugins. Subclass one in your test suite, and pytest runs it:

class TestMine(pqecheck.testing.BackendContract):
    plugin = "mine"
"""

from pqecheck.testing.contracts import BackendContract, StrategyContract

__all__ = ["BackendContract", "StrategyContract"]
