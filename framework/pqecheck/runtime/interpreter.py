"""A new interpreter, for work that forks and a program in which that is not safe."""

import os
import pickle
import signal
import sys
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import Any, TypeVar

from pqecheck.errors import Fault, describe
from pqecheck.runtime.child import CannotStart, Child, Tick, has_interpreter, serve, unsafe_to_fork
from pqecheck.runtime.keeper import Keeper
from pqecheck.runtime.messages import announce, framed
from pqecheck.runtime.progress import Progress

T = TypeVar("T")

Listener = Callable[[Any], object]

_BOOT = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import _main; _main(int(sys.argv[1]))"
_TIDYING_SECONDS = 5


def where_forking_is_safe(work: Callable[..., T], listen: Listener | None = None) -> T:
    """In this process if possible, or if there is no other. With `listen`, the work is handed a way to call that."""
    if unsafe_to_fork():
        with suppress(CannotStart), closing(Interpreter()) as interpreter:
            return interpreter.run(partial(work, partial(announce, "news")) if listen else work, listen=listen)
    return work(listen) if listen else work()


class Interpreter(Child):
    """Takes one piece of work after another, until one raises."""

    def __init__(self) -> None:
        import socket

        if not has_interpreter():
            raise CannotStart("this program has Python built in, and no interpreter beside it")
        self._jobs, self._their_jobs = socket.socketpair()  # unlike a pipe, it can be written without SIGPIPE
        self._jobs.setblocking(True)
        self._their_jobs.setblocking(True)
        with self._their_jobs, ExitStack() as on_failure:
            on_failure.enter_context(self._jobs)
            super().__init__(lambda: None, Progress())
            self._belongings.push(on_failure.pop_all())

    def run(self, work: Callable[[], T], tick: Tick = None, listen: Listener | None = None) -> T:
        """Return or raise what `work` does there. CannotStart means that none of it was done."""
        started = list[object]()  # the first news says so
        self.listen = lambda news: (listen and listen(news)) if started else started.append(news)
        try:
            self._send(work)
            result: T = self.result(tick)
            return result
        except Fault as fault:
            raise fault if started else CannotStart(f"a new interpreter cannot take the work: {fault}") from None
        except BaseException:
            with suppress(Exception):  # let it end its own children, and remove its files
                if not self.ended:
                    os.kill(self.pid, signal.SIGTERM)
                    self.poll(_TIDYING_SECONDS)
            raise

    def _send(self, work: Callable[[], object]) -> None:
        import socket

        import cloudpickle  # it also carries classes that were defined in a notebook or inside a function

        try:
            self._jobs.sendall(framed(cloudpickle.dumps(work)), getattr(socket, "MSG_NOSIGNAL", 0))
        except (pickle.PicklingError, TypeError, AttributeError, ValueError, OSError) as error:
            raise Fault(describe(error)) from None

    def _start(self, work: Callable[[], object], report: int, keeper: Keeper, group: bool) -> int:
        given = self._their_jobs.fileno(), report
        first = max(given) + 1
        copies = [(os.POSIX_SPAWN_DUP2, old, new) for new, old in enumerate(given, first)]
        flags = ["-E"] * bool(sys.flags.ignore_environment) + ["-B"] * bool(sys.dont_write_bytecode)
        command = [sys.executable, *flags, "-c", _BOOT, str(first), *map(str, sys.path)]
        pid = os.posix_spawn(sys.executable, command, os.environ, file_actions=copies, setsigmask=[signal.SIGINT])
        keeper.watch(pid)
        return pid


def _main(jobs: int) -> None:
    for descriptor in (jobs, jobs + 1):
        os.set_inheritable(descriptor, False)

    def work() -> None:
        with open(jobs, "rb") as file:
            while size := int.from_bytes(file.read(8)):
                function = pickle.loads(file.read(size))
                signal.signal(signal.SIGTERM, signal.default_int_handler)
                announce("news")
                announce("result", function())

    serve(work, jobs + 1)
