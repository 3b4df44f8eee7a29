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
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import islice
from typing import Any

from pqecheck.checks.running import load_plugins
from pqecheck.comparison.attempt import Measurement, unsolved
from pqecheck.comparison.local import run_locally
from pqecheck.comparison.plan import Run
from pqecheck.errors import Fault, InputError, describe
from pqecheck.formats.text import file_errors
from pqecheck.runtime.interpreter import Interpreter
from pqecheck.runtime.scratch import using_scratch

_CONNECT_SECONDS = 10
_PATIENCE_SECONDS = 1
_AHEAD = 2  # runs submitted for each thread of the cluster; each carries its files
_IDLE_SECONDS = 0.5

_idle = threading.local()


def run_on_cluster(runs: Iterable[Run], address: str) -> Generator[tuple[Run, Measurement], None, None]:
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
        with ExitStack() as quiet, client:
            for logger in map(logging.getLogger, ("distributed.client", "distributed.batched")):
                logger.addFilter(never := lambda _: False)  # Dask logs tracebacks for what we report in a line
                quiet.callback(logger.removeFilter, never)
            yield from _gather(dask, client, iter(runs), address)
    except InputError:
        raise
    except (Exception, CancelledError) as error:
        lost = isinstance(error, OSError | CancelledError) or "closed" in str(error).lower()
        cause = "the scheduler is gone" if lost else f"the cluster failed with {describe(error)}"
        raise Fault(f"{address}: {cause}; the runs so far are kept, and the same command resumes") from error


def _gather(dask: Any, client: Any, waiting: Iterator[Run], address: str) -> Iterator[tuple[Run, Measurement]]:
    active, idle_since = dict[Any, Run](), time.monotonic()
    while True:
        if threads := sum(client.nthreads().values()):
            idle_since = time.monotonic()
        elif time.monotonic() - idle_since > _PATIENCE_SECONDS:
            idle_since = float("inf")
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
                outcome = unsolved("crash", "every worker that tried this run died") | {"seconds": 0}
            yield active.pop(future), outcome
            future.release()


class _Task:
    """A run with the content of its files. An object, because Dask looks inside tuples and lists."""

    def __init__(self, run: Run, client: str) -> None:
        import cloudpickle

        # As bytes, so that the worker itself imports no plugin.
        self._run, self._client, self._files = cloudpickle.dumps(run), client, {}
        for role, path in run.files.items():
            with file_errors("read", path), open(path, "rb") as file:
                self._files[role] = os.path.basename(path), file.read()

    def __call__(self) -> Measurement:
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
    """Starting one takes ten times as long as an easy run, so it waits a moment for the comparison's next run."""
    interpreter = getattr(_idle, "slot", {}).pop(client, None) or Interpreter()
    try:
        yield interpreter
    except BaseException:
        interpreter.close()
        raise
    _idle.slot = slot = {client: interpreter}  # `pop` is atomic, so either the next run gets it or the timer does
    threading.Timer(_IDLE_SECONDS, lambda: slot.pop(client, None) and interpreter.close()).start()


def _alone(data: bytes, paths: dict[str, str]) -> Measurement:
    run: Run = pickle.loads(data)
    if run.column.config:  # as on one machine, importing the plugins is not part of the run
        load_plugins(run.column.config)
    attached = {name: paths[name] for name in run.instance.attached}
    instance = run.instance._replace(problem=paths["problem"], solution=paths.get("solution", ""), attached=attached)
    ((_, outcome),) = run_locally([run._replace(instance=instance, files=paths)], jobs=1)
    return outcome
