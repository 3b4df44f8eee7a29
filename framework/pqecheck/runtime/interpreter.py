"""A new interpreter, for work that forks and a program in which that is not safe."""

import os
import pickle
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import Any, TypeVar

from pqecheck.errors import Fault, describe
from pqecheck.runtime.child import CannotStart, Child, Tick, has_interpreter, serve, unsafe_to_fork
from pqecheck.runtime.keeper import Keeper
from pqecheck.runtime.messages import LENGTH_BYTES, announce, framed
from pqecheck.runtime.progress import Progress

T = TypeVar("T")

Listener = Callable[[Any], object]

_BOOT = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import _main; _main(int(sys.argv[1]))"
_TIDYING_SECONDS = 5


def where_forking_is_safe(work: Callable[..., T], listen: Listener | None = None) -> T:
    """Return what `work` does: in this process if forking is safe here, or if there is no other to be had.

    With `listen`, the work is handed a function that calls `listen` in this process.
    """
    if unsafe_to_fork():
        remote_work = partial(work, partial(announce, "news")) if listen else work
        with suppress(CannotStart), closing(Interpreter()) as interpreter:
            return interpreter.run(remote_work, listen=listen)
    return work(listen) if listen else work()


class Interpreter(Child):
    """A new Python process. It takes one piece of work after another, until one raises."""

    def __init__(self) -> None:
        if not has_interpreter():
            raise CannotStart("this program has Python built in, and no interpreter beside it")
        self._jobs, self._their_jobs = socket.socketpair()  # unlike a pipe, it can be written without SIGPIPE
        self._jobs.setblocking(True)
        self._their_jobs.setblocking(True)
        with self._their_jobs, ExitStack() as on_failure:
            on_failure.enter_context(self._jobs)
            super().__init__(lambda: None, Progress())
            self._resources.push(on_failure.pop_all())

    def run(self, work: Callable[[], T], tick: Tick = None, listen: Listener | None = None) -> T:
        """Return or raise what `work` does there. CannotStart means that none of it was done."""
        started = False

        def hear(news: object) -> None:
            nonlocal started
            if started and listen:
                listen(news)
            started = True  # the first news only says that the work has been unpickled

        self.listen = hear
        try:
            self._send(work)
            result: T = self.result(tick)
            return result
        except Fault as fault:
            if started:
                raise
            raise CannotStart(f"a new interpreter cannot take the work: {fault}") from None
        except BaseException:
            with suppress(Exception):  # let it end its own children, and remove its files
                if not self.ended:
                    os.kill(self.pid, signal.SIGTERM)
                    self.poll(_TIDYING_SECONDS)
            raise

    def _send(self, work: Callable[[], object]) -> None:
        import cloudpickle  # slow to import; unlike pickle, it carries classes from a notebook or a function

        try:
            self._jobs.sendall(framed(cloudpickle.dumps(work)), getattr(socket, "MSG_NOSIGNAL", 0))
        except (pickle.PicklingError, TypeError, AttributeError, ValueError, OSError) as error:
            raise Fault(describe(error)) from None

    def _start(self, work: Callable[[], object], report: int, keeper: Keeper, group: bool) -> int:
        """Spawn the interpreter. It finds the socket for its work at the descriptor `first`, and `report` after it."""
        given = self._their_jobs.fileno(), report
        first = max(given) + 1
        copies = [(os.POSIX_SPAWN_DUP2, old, new) for new, old in enumerate(given, first)]
        flags = []
        if sys.flags.ignore_environment:
            flags.append("-E")
        if sys.dont_write_bytecode:
            flags.append("-B")
        command = [sys.executable, *flags, "-c", _BOOT, str(first), *map(str, sys.path)]
        pid = os.posix_spawn(sys.executable, command, os.environ, file_actions=copies, setsigmask=[signal.SIGINT])
        keeper.watch(pid)
        return pid


def _main(jobs: int) -> None:
    """In the new interpreter, do each piece of work that comes through the socket `jobs`."""
    for descriptor in (jobs, jobs + 1):
        os.set_inheritable(descriptor, False)

    def work() -> None:
        with open(jobs, "rb") as file:
            while size := int.from_bytes(file.read(LENGTH_BYTES)):
                function = pickle.loads(file.read(size))
                signal.signal(signal.SIGTERM, signal.default_int_handler)
                announce("news")
                announce("result", function())

    serve(work, jobs + 1)
