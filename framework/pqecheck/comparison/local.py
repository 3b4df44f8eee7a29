"""Carries out runs on this machine, each in a process of its own."""

import os
import platform
import select
import tempfile
import time
from collections.abc import Callable, Generator, Iterable
from functools import cache, partial
from itertools import islice
from typing import Any

import psutil

from pqecheck import __version__
from pqecheck.checks.running import new_progress
from pqecheck.comparison.answers import check_answer, run_reference, run_solver
from pqecheck.comparison.attempt import Measurement, run_command, run_engine, unsolved
from pqecheck.comparison.copies import Seals, tampering
from pqecheck.comparison.plan import Run
from pqecheck.comparison.record import CHECK_FAILED
from pqecheck.errors import InputError, OutOfTime, PqeError
from pqecheck.formats.text import file_errors
from pqecheck.runtime.child import Child, cores
from pqecheck.runtime.metering import descendants_use, kill_descendants, resident_mb
from pqecheck.runtime.output import write_file
from pqecheck.runtime.scratch import ScratchFull, require_room, using_scratch

_STATISTICS = ("sat_calls", "plugs", "read_seconds", "sat_seconds", "strategy_seconds")
_POLL_SECONDS = 0.05
_LAUNCH_SECONDS = 0.2  # an outside program's own clock starts a little after ours


def run_locally(runs: Iterable[Run], jobs: int) -> Generator[tuple[Run, Measurement], None, None]:
    """Yield each run as it ends. Closing the generator kills those under way.

    A run that meets a full scratch disk is not yielded: it raises ScratchFull.
    """
    with using_scratch():
        yield from _run_all(runs, jobs)


def _run_all(runs: Iterable[Run], jobs: int) -> Generator[tuple[Run, Measurement], None, None]:
    waiting, active = iter(runs), list[_Execution | _Checking]()
    scratch = tempfile.TemporaryDirectory(prefix="pqecheck-")  # also takes that of a run stopped as it starts
    try:
        while True:
            for run in islice(waiting, jobs - len(active)):
                active.append(
                    _Checking(run, scratch.name, _again(run)) if run.earlier else _Execution(run, scratch.name)
                )
            if not active:
                return
            poller = select.poll()
            for execution in active:
                poller.register(execution.child.pipe, select.POLLIN)
            poller.poll(1000 * _POLL_SECONDS)
            for execution in list(active):
                if outcome := execution.outcome():
                    active.remove(execution)
                    if isinstance(execution, _Execution) and "content" in outcome:
                        active.append(_Checking(execution.run, scratch.name, outcome))
                    else:
                        yield execution.run, outcome
    finally:
        for execution in active:
            execution.stop()
        scratch.cleanup()


class _Execution:
    """One run, watched from outside."""

    def __init__(self, run: Run, scratch: str) -> None:
        self.run, self._progress = run, new_progress()
        self._progress.verbose = False
        self._scratch, config = tempfile.TemporaryDirectory(dir=scratch), run.column.config
        self._outside = config is None
        self._preparing, self._start = self._outside, time.monotonic()
        program, engine = (run_solver, run_reference) if run.check_timeout else (run_command, run_engine)
        work = partial(program, run) if config is None else partial(engine, run, config, self._progress)
        self._warnings: list[str] = []
        self._seals: Seals = {}
        self.child = Child(partial(_in_scratch, work, self._scratch.name), self._progress, group=True)
        self.child.warn, self.child.listen = self._warnings.append, self._prepared

    def outcome(self) -> Measurement | None:
        """None while it runs."""
        if not (outcome := self._report() or self._overrun()):
            return None
        measured: Measurement = {"seconds": time.monotonic() - self._start, **dict.fromkeys(_STATISTICS)}
        counts = self._progress.statistics()
        cpu, memory = (0, 0) if outcome["status"] == "solved" else descendants_use(self.child.pid)
        self.stop()
        if self._outside:
            require_room(self._scratch.name)
        if complaint := tampering(self._seals):
            outcome |= unsolved("error", complaint)
        self._scratch.cleanup()
        if not self._outside:
            cpu, memory = cpu + self.child.cpu_seconds, self.child.peak_mb
            measured |= {key: counts[key] for key in _STATISTICS}
        measured |= {"cpu_seconds": cpu, "peak_mb": memory}
        measured |= outcome | {"warnings": self._warnings}
        if measured["status"] == "solved":  # it may have slipped past a limit between two looks
            measured |= self._past(measured["seconds"], measured["peak_mb"]) or {}
        if measured["status"] != "solved":
            measured = {key: value for key, value in measured.items() if key not in ("content", "extension")}
        rounded = {key: round(value, 4) for key, value in measured.items() if isinstance(value, float)}
        return measured | rounded | {"machine": machine()}

    def stop(self) -> None:
        if not self.child.ended:
            kill_descendants(self.child.pid)
        self.child.close()

    def _prepared(self, seals: Seals) -> None:
        self._preparing, self._start, self._seals = False, time.monotonic(), seals

    def _report(self) -> Measurement | None:
        try:
            return dict(*self.child.poll(0))
        except MemoryError:
            return unsolved("memory", "out of memory")
        except ScratchFull:
            raise
        except PqeError as error:
            return unsolved("error" if isinstance(error, InputError) else "crash", str(error))

    def _overrun(self) -> Measurement | None:
        elapsed = time.monotonic() - self._start
        if self._preparing or elapsed < _POLL_SECONDS / 2:
            return None
        if self._outside:
            return self._past(elapsed - _LAUNCH_SECONDS, descendants_use(self.child.pid)[1] if self.run.memory else 0)
        return self._past(elapsed, resident_mb(self.child.pid) if self.run.memory else 0)

    def _past(self, seconds: float, memory: float) -> Measurement | None:
        if self.run.memory and memory > self.run.memory:
            return unsolved("memory", f"past the limit of {self.run.memory:g} MB")
        if seconds > self.run.timeout:
            return unsolved("timeout", f"past the limit of {self.run.timeout:g} s")
        return None


class _Checking:
    """The check of a solver's answer, after its run and under a limit of its own."""

    def __init__(self, run: Run, scratch: str, measured: Measurement) -> None:
        self.run, self._measured, self._progress = (
            run,
            measured | {"answer_clauses": None},
            new_progress(run.check_timeout),
        )
        self._warnings = list(measured["warnings"])
        self._progress.verbose, self._scratch = False, tempfile.TemporaryDirectory(dir=scratch)
        write_file(path := os.path.join(self._scratch.name, "answer"), measured["content"])
        self.child = Child(partial(check_answer, run, path, self._progress), self._progress, group=True)
        self.child.listen = lambda size: self._measured.update(answer_clauses=size)
        self.child.warn = lambda text: self._warnings.append(text.replace(path, f"{run.column.name}'s answer"))

    def outcome(self) -> Measurement | None:
        try:
            if not (verdict := dict(*self.child.poll(0))):
                return None
        except (OutOfTime, MemoryError) as error:
            verdict = unsolved(
                "unchecked", f"the check ran out of {'time' if isinstance(error, OutOfTime) else 'memory'}"
            )
        except PqeError as error:
            verdict = unsolved("unchecked", f"{CHECK_FAILED}: {error}")
        seconds = {"check_seconds": round(self._progress.elapsed(), 4), "check_timeout": self.run.check_timeout}
        self.stop()
        self._scratch.cleanup()
        return self._measured | verdict | seconds | {"warnings": list(dict.fromkeys(self._warnings))}

    def stop(self) -> None:
        self.child.close()


def _in_scratch(work: Callable[[str], Measurement], scratch: str) -> Measurement:
    with using_scratch():
        return work(scratch)


def _again(run: Run) -> Measurement:
    """What the solver's run had given."""
    with file_errors("read", path := run.files["answer"]), open(path, "rb") as file:
        return {**(run.earlier or {}), "content": file.read(), "extension": os.path.splitext(path)[1]}


@cache
def machine() -> dict[str, Any]:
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
