"""Carries out runs on this machine, each in a process of its own."""

import os
import platform
import tempfile
import time
from collections.abc import Generator, Iterable
from functools import cache, partial
from itertools import islice
from typing import Any

import psutil

from pqecheck import __version__
from pqecheck.checks import engine_calls
from pqecheck.compare.plan.runs import Run
from pqecheck.compare.record import CHECK_FAILED, Measurement
from pqecheck.compare.run.input_copies import Seals, tampering
from pqecheck.compare.run.kept_answers import earlier_outcome
from pqecheck.compare.run.outcomes import Outcome, Started, unsolved
from pqecheck.compare.run.tasks import check_answer, perform
from pqecheck.errors import InputError, OutOfTime, PqeError
from pqecheck.runtime.child import Child, cores, wait_for_news
from pqecheck.runtime.metering import descendants_use, kill_descendants, resident_mb
from pqecheck.runtime.output import write_file
from pqecheck.runtime.scratch import ScratchFull, require_room, using_scratch

_POLL_SECONDS = 0.05
_LAUNCH_SECONDS = 0.2  # an outside program's own clock starts a little after ours
_DIGITS = 4


def run_locally(runs: Iterable[Run], jobs: int) -> Generator[tuple[Run, Outcome], None, None]:
    """Yield each run as it ends. Closing the generator kills those under way.

    A run that meets a full scratch disk is not yielded: it raises ScratchFull.
    """
    engine_calls.preload()
    waiting = iter(runs)
    active: list[_Execution | _Checking] = []
    # One folder holds those of all runs, so that it also takes that of a run which is stopped as it starts.
    with using_scratch(), tempfile.TemporaryDirectory(prefix="pqecheck-") as scratch:
        try:
            while True:
                for run in islice(waiting, jobs - len(active)):
                    if run.earlier:
                        active.append(_Checking(run, scratch, earlier_outcome(run)))
                    else:
                        active.append(_Execution(run, scratch))
                if not active:
                    return
                wait_for_news([job.child for job in active], _POLL_SECONDS)
                for job in list(active):
                    outcome = job.outcome()
                    if outcome is None:
                        continue
                    active.remove(job)
                    if isinstance(job, _Execution) and outcome.answer:
                        active.append(_Checking(job.run, scratch, outcome))
                    else:
                        yield job.run, outcome
        finally:
            for job in active:
                job.stop()


class _Execution:
    """One run, watched from outside."""

    def __init__(self, run: Run, scratch: str) -> None:
        self.run = run
        self._progress = engine_calls.new_progress()
        self._scratch = tempfile.TemporaryDirectory(dir=scratch)
        self._outside = run.column.config is None
        """Whether the work is that of a program or a function, which the child starts."""
        self._preparing = self._outside
        self._seals: Seals = {}
        self._warnings: list[str] = []
        self._news: Measurement = {}
        self._start = time.monotonic()
        self.child = Child(partial(perform, run, self._progress, self._scratch.name), self._progress, group=True)
        self.child.warn = self._warnings.append
        self.child.listen = self._listen

    def outcome(self) -> Outcome | None:
        """Return how the run has ended, or None while it goes on."""
        ended = self._reported() or self._overrun()
        if ended is None:
            return None
        measured = self._news | self._stop_and_measure(ended.measured["status"] == "solved") | ended.measured
        if self._outside:
            require_room(self._scratch.name)
        complaint = tampering(self._seals)
        if complaint:
            measured |= unsolved("error", complaint)
        self._scratch.cleanup()
        if measured["status"] == "solved":  # it may have slipped past a limit between two looks
            past_limit = self._past_limit(measured["seconds"], measured["peak_mb"])
            if past_limit:
                measured |= past_limit
        for key in ("seconds", "cpu_seconds", "peak_mb"):
            measured[key] = round(measured[key], _DIGITS)
        measured |= {"warnings": self._warnings, "machine": _machine()}
        return Outcome(measured, ended.answer if measured["status"] == "solved" else None)

    def stop(self) -> None:
        if not self.child.ended:
            kill_descendants(self.child.pid)
        self.child.close()

    def _listen(self, news: Started | Measurement) -> None:
        if isinstance(news, Started):
            self._preparing = False
            self._seals = news.seals
            self._start = time.monotonic()
        else:
            self._news |= news

    def _stop_and_measure(self, finished: bool) -> Measurement:
        """End the child, and return what can be measured from outside. The child's own report is more exact."""
        seconds = time.monotonic() - self._start
        statistics = self._progress.statistics()
        inside_strategy = self._progress.running_plugin().startswith("strategy")
        cpu_seconds, memory = (0.0, 0.0) if finished else descendants_use(self.child.pid)
        self.stop()
        if self._outside:
            return {"seconds": seconds, "cpu_seconds": cpu_seconds, "peak_mb": memory, "sat_calls": None, "plugs": None}
        return {
            "seconds": seconds,
            "cpu_seconds": cpu_seconds + self.child.cpu_seconds,
            "peak_mb": self.child.peak_mb,
            "sat_calls": statistics["sat_calls"],
            "plugs": statistics["plugs"],
            "asked": statistics["plugs"] > 0 or inside_strategy,
            "read_seconds": statistics["read_seconds"],
            "sat_seconds": statistics["sat_seconds"],
            "strategy_seconds": statistics["strategy_seconds"],
        }

    def _reported(self) -> Outcome | None:
        """Return the outcome that the child has sent, or that its death amounts to."""
        try:
            results: list[Outcome] = self.child.poll(0)
        except MemoryError:
            return Outcome(unsolved("memory", "out of memory"))
        except ScratchFull:
            raise
        except InputError as error:
            return Outcome(unsolved("error", str(error)))
        except PqeError as error:
            return Outcome(unsolved("crash", str(error)))
        return results[0] if results else None

    def _overrun(self) -> Outcome | None:
        """Return the outcome of a run that is still going and has passed a limit."""
        seconds = time.monotonic() - self._start
        if self._preparing or seconds < _POLL_SECONDS / 2:
            return None
        memory = 0.0
        if self.run.memory:
            memory = descendants_use(self.child.pid)[1] if self._outside else resident_mb(self.child.pid)
        measured = self._past_limit(seconds - _LAUNCH_SECONDS if self._outside else seconds, memory)
        return Outcome(measured) if measured else None

    def _past_limit(self, seconds: float, memory: float) -> Measurement | None:
        if self.run.memory and memory > self.run.memory:
            return unsolved("memory", f"past the limit of {self.run.memory:g} MB")
        if seconds > self.run.timeout:
            return unsolved("timeout", f"past the limit of {self.run.timeout:g} s")
        return None


class _Checking:
    """The check of a solver's answer, after its run and under a limit of its own."""

    def __init__(self, run: Run, scratch: str, solving: Outcome) -> None:
        assert solving.answer and run.check_timeout
        self.run = run
        self._answer = solving.answer
        self._measured = solving.measured | {"answer_clauses": None, "check_timeout": run.check_timeout}
        self._warnings = list(solving.measured["warnings"])
        self._progress = engine_calls.new_progress(run.check_timeout)
        self._scratch = tempfile.TemporaryDirectory(dir=scratch)
        path = os.path.join(self._scratch.name, "answer")
        write_file(path, self._answer.content)
        self.child = Child(partial(check_answer, run, path, self._progress), self._progress, group=True)
        self.child.listen = self._measured.update
        self.child.warn = lambda text: self._warnings.append(text.replace(path, f"{run.column.name}'s answer"))

    def outcome(self) -> Outcome | None:
        """Return the solver's run with the verdict on its answer, or None while the check goes on."""
        verdict = self._verdict()
        if verdict is None:
            return None
        verdict["check_seconds"] = round(self._progress.elapsed(), _DIGITS)
        self.stop()
        self._scratch.cleanup()
        verdict["check_cpu_seconds"] = round(self.child.cpu_seconds, _DIGITS)
        verdict["warnings"] = list(dict.fromkeys(self._warnings))
        return Outcome(self._measured | verdict, self._answer)

    def stop(self) -> None:
        self.child.close()

    def _verdict(self) -> Measurement | None:
        try:
            results: list[Measurement] = self.child.poll(0)
        except OutOfTime:
            return unsolved("unchecked", "the check ran out of time")
        except MemoryError:
            return unsolved("unchecked", "the check ran out of memory")
        except ScratchFull:
            raise
        except PqeError as error:
            return unsolved("unchecked", f"{CHECK_FAILED}: {error}")
        return results[0] if results else None


@cache
def _machine() -> dict[str, Any]:
    processor = platform.machine()
    if os.path.exists("/proc/cpuinfo"):
        with open("/proc/cpuinfo") as file:
            processor = next((line.partition(":")[2].strip() for line in file if "model name" in line), processor)
    return {
        "host": platform.node(),
        "system": f"{platform.system()} {platform.release()}",
        "processor": processor,
        "cores": cores(),
        "memory_mb": psutil.virtual_memory().total // 2**20,
        "python": platform.python_version(),
        "pqecheck": __version__,
    }
