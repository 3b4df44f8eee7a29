"""Carries out runs on a Dask cluster. The input files travel through Dask, so no disk is shared."""

import logging
import os
import pickle
import tempfile
import threading
import time
import warnings
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from typing import Any

from pqecheck.checks import engine_calls
from pqecheck.compare.plan.runs import Run
from pqecheck.compare.run.outcomes import Outcome, unsolved
from pqecheck.compare.run.this_machine import run_locally
from pqecheck.errors import Fault, InputError, describe
from pqecheck.formats.text import file_errors
from pqecheck.runtime.interpreter import Interpreter
from pqecheck.runtime.scratch import using_scratch

_CONNECT_SECONDS = 10
_PATIENCE_SECONDS = 1
_AHEAD = 2  # runs submitted for each thread of the cluster; each carries its files
_IDLE_SECONDS = 0.5

_idle = threading.local()


def run_on_cluster(runs: Iterable[Run], address: str) -> Generator[tuple[Run, Outcome], None, None]:
    """Yield each run as it ends. Dask repeats the run of a worker that dies."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install pqecheck with its extra, pip install '.[cluster]'") from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"{address}: no Dask scheduler answers: {str(error).splitlines()[0]}") from None
    try:
        with _dask_silenced(), client:
            yield from _gather(dask, client, iter(runs), address)
    except InputError:
        raise
    except (Exception, CancelledError) as error:
        lost = isinstance(error, OSError | CancelledError) or "closed" in str(error).lower()
        cause = "the scheduler is gone" if lost else f"the cluster failed with {describe(error)}"
        raise Fault(f"{address}: {cause}; the runs so far are kept, and the same command resumes") from error


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """Keep Dask from logging tracebacks for what we report in a line."""

    def reject(_: logging.LogRecord) -> bool:
        return False

    loggers = [logging.getLogger(name) for name in ("distributed.client", "distributed.batched")]
    for logger in loggers:
        logger.addFilter(reject)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(reject)


def _gather(dask: Any, client: Any, waiting: Iterator[Run], address: str) -> Iterator[tuple[Run, Outcome]]:
    """Keep the workers supplied with runs, and yield each as it ends."""
    active: dict[Any, Run] = {}
    idle_since = time.monotonic()
    while True:
        threads = sum(client.nthreads().values())
        if threads:
            idle_since = time.monotonic()
        elif time.monotonic() - idle_since > _PATIENCE_SECONDS:
            idle_since = float("inf")  # so that the warning comes once
            warnings.warn(f"waiting for a worker; start one with `dask worker {address}`", RuntimeWarning, stacklevel=2)
        for run in islice(waiting, max(_AHEAD * max(1, threads) - len(active), 0)):
            active[client.submit(_Task(run, client.id), key=f"pqecheck-{run.key}-{client.id}")] = run
        if not active:
            return
        try:
            done = dask.wait(list(active), timeout=1, return_when="FIRST_COMPLETED").done
        except TimeoutError:
            continue
        for future in done:
            try:
                outcome = future.result()
            except dask.KilledWorker:
                outcome = Outcome(unsolved("crash", "every worker that tried this run died") | {"seconds": 0})
            yield active.pop(future), outcome
            future.release()


class _Task:
    """A run with the content of its files. It is an object, because Dask looks inside tuples and lists."""

    def __init__(self, run: Run, client: str) -> None:
        import cloudpickle

        self._run = cloudpickle.dumps(run)  # as bytes, so that the worker itself imports no plugin
        self._client = client
        self._files: dict[str, tuple[str, bytes]] = {}
        for role, path in run.files.items():
            with file_errors("read", path), open(path, "rb") as file:
                self._files[role] = os.path.basename(path), file.read()

    def __call__(self) -> Outcome:
        from distributed import get_worker

        worker = get_worker()
        key = worker.get_current_task()

        def abandon_if_unwanted() -> None:
            task = worker.state.tasks.get(key)
            if task is None or task.state in ("cancelled", "released", "forgotten"):
                raise InterruptedError("the comparison was stopped")

        with using_scratch(), tempfile.TemporaryDirectory(prefix="pqecheck-") as scratch:
            paths = {}
            for role, (name, content) in self._files.items():
                os.mkdir(os.path.join(scratch, role))
                paths[role] = os.path.join(scratch, role, name)
                with open(paths[role], "wb") as file:
                    file.write(content)
            # A fork of the worker would also have all of Dask counted against the run's memory.
            with _interpreter(self._client) as interpreter:
                return interpreter.run(partial(_alone, self._run, paths), abandon_if_unwanted)


@contextmanager
def _interpreter(client: str) -> Iterator[Interpreter]:
    """Give the interpreter for a run.

    Starting one takes ten times as long as an easy run, so it waits a moment for the comparison's next run.
    """
    interpreter = getattr(_idle, "slot", {}).pop(client, None) or Interpreter()
    try:
        yield interpreter
    except BaseException:
        interpreter.close()
        raise
    slot = {client: interpreter}
    _idle.slot = slot

    def close_if_unused() -> None:
        if slot.pop(client, None):  # `pop` is atomic, so either the next run gets it or this timer does
            interpreter.close()

    threading.Timer(_IDLE_SECONDS, close_if_unused).start()


def _alone(data: bytes, paths: dict[str, str]) -> Outcome:
    """Carry out a pickled run on this machine's copies of its files."""
    run: Run = pickle.loads(data)
    engine_calls.preload(run.column.config)  # as on one machine, importing the plugins is not part of the run
    attached = {name: paths[name] for name in run.instance.attached}
    instance = run.instance._replace(problem=paths["problem"], solution=paths.get("solution", ""), attached=attached)
    with closing(run_locally([run._replace(instance=instance, files=paths)], jobs=1)) as ended:
        _, outcome = next(ended)
    return outcome
