"""Keeps the many comparisons of these tests quick. Commands that run in a process of their own get none of this."""

from functools import cache

import pytest

from pqecheck.compare.report import reports
from pqecheck.compare.report.plots import plots
from pqecheck.compare.report.summary import Summary
from pqecheck.runtime import interpreter
from recorded import row


@cache
def some_plots():
    return plots(Summary([row("a")]))


@pytest.fixture
def real_plots():
    """For a test that looks at the plots of its comparison."""


@pytest.fixture(autouse=True)
def quick_comparisons(request, monkeypatch):
    # Under pytest-xdist there is a second thread, which only waits for messages. It would cost an interpreter each.
    monkeypatch.setattr(interpreter, "unsafe_to_fork", lambda: False)
    if "real_plots" not in request.fixturenames:  # drawing takes ten times as long as the runs
        monkeypatch.setattr(reports, "plots", lambda summary: some_plots())
