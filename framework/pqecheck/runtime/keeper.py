"""The one way in which orphans end: a shell outlives us by a moment, and kills them.

It waits for the end of a pipe, which comes even if we get SIGKILL. A thread would not run during a SAT call.
"""

import os
import signal
from contextlib import suppress

# It reads the process number until the pipe ends. Then it kills that process, removes the folder `$0`, and kills its
# own process group.
_SCRIPT = (
    'while read pid; do ward=$pid; done; exec 2>&-; kill -s KILL $ward; [ -z "$0" ] || rm -rf -- "$0"; kill -s KILL 0'
)


class Keeper:
    """If we die, it ends the process that it watches and the members of its group, and removes a scratch folder."""

    def __init__(self, scratch: str = "") -> None:
        self.group = 0
        """Its process group, or 0 on a system with no shell, where it does nothing."""
        self._reader, self.lifeline = pipe()  # with a reader here, writing raises no SIGPIPE
        with suppress(OSError):
            stdin = [(os.POSIX_SPAWN_DUP2, self._reader, 0)]
            self.group = os.posix_spawn("/bin/sh", ["sh", "-c", _SCRIPT, scratch], {}, file_actions=stdin, setpgroup=0)

    def watch(self, pid: int) -> None:
        os.write(self.lifeline, b"%d\n" % pid)

    def close(self) -> None:
        """End the keeper, with its process group."""
        if self.group:
            with suppress(ProcessLookupError, PermissionError, ChildProcessError):
                os.killpg(self.group, signal.SIGKILL)
                os.waitpid(self.group, 0)
        os.close(self._reader)
        os.close(self.lifeline)


def pipe() -> list[int]:
    """Return the ends of a new pipe. They are above the standard streams, even if the program has closed those."""
    import fcntl  # Windows has none

    ends = os.pipe()
    try:
        return [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3) for end in ends]
    finally:
        for end in ends:
            os.close(end)
