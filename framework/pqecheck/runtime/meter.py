"""A script that runs one program, reports what it used, and kills whatever it leaves running.

Its arguments are the file for the program's standard input, and the command. Its own standard input is a socket to
pqecheck. There it sends the program's process number, and later a line with the exit status and the measurements.
If the socket closes first, as it does even when pqecheck gets SIGKILL, it kills the program.

A process inherits its parent's peak memory, so this script imports as little as it can.
"""

import _signal  # type: ignore[import-not-found]
import os
import select
import sys
import time

_SOCKET = 0
_PR_SET_CHILD_SUBREAPER = 36


def main(stdin: str, command: list[str]) -> None:
    if sys.platform == "linux":  # an orphan then becomes our child, even if it has started a session of its own
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    signals, wakeup = os.pipe()
    os.set_blocking(wakeup, False)
    _signal.set_wakeup_fd(wakeup)
    _signal.signal(_signal.SIGCHLD, lambda *_: None)
    _signal.pthread_sigmask(_signal.SIG_SETMASK, ())  # the caller may have blocked signals
    start = time.monotonic()
    pid = os.fork()
    if pid == 0:
        _become(command, stdin)
    try:
        os.write(_SOCKET, f"{pid}\n".encode())
        while _SOCKET not in select.select([_SOCKET, signals], [], [])[0]:
            os.read(signals, 4096)
            ended, status, usage = os.wait4(pid, os.WNOHANG)
            if ended:
                seconds, cpu = time.monotonic() - start, usage.ru_utime + usage.ru_stime
                os.write(_SOCKET, f"{os.waitstatus_to_exitcode(status)} {seconds} {cpu} {usage.ru_maxrss}".encode())
                return
        _kill(pid)
    finally:
        _kill(-pid)
        _kill_orphans()


def _become(command: list[str], stdin: str) -> None:
    """Turn this process into the program, in a process group of its own."""
    try:
        os.setpgid(0, 0)
        os.dup2(os.open(stdin, os.O_RDONLY), 0)
        # Python ignores the first two, and the caller may ignore the others.
        for number in (_signal.SIGPIPE, _signal.SIGXFSZ, _signal.SIGTERM, _signal.SIGINT, _signal.SIGHUP):
            _signal.signal(number, _signal.SIG_DFL)
        os.execvp(command[0], command)
    except OSError as error:
        os.write(2, os.fsencode(f"{command[0]}: {error.strerror}\n"))
    finally:
        os._exit(127)


def _kill_orphans() -> None:
    """Kill our children until none is left. The children of each become ours as it dies."""
    while sys.platform == "linux":
        try:
            ended, _ = os.waitpid(-1, os.WNOHANG)
        except ChildProcessError:
            return
        if not ended:
            killed = [child for child in _children() if _kill(child)]
            if not killed:  # the rest belong to another user
                return
            os.waitpid(killed[0], 0)


def _children() -> list[int]:
    children = []
    for name in filter(str.isdigit, os.listdir("/proc")):
        try:
            with open(f"/proc/{name}/stat", "rb") as file:
                _state, parent, *_ = file.read().rpartition(b")")[2].split()
        except (OSError, ValueError):  # it has just ended
            continue
        if int(parent) == os.getpid():
            children.append(int(name))
    return children


def _kill(pid: int) -> bool:
    """Kill a process, or a group for a negative number. Return whether there was one that we may kill."""
    try:
        os.kill(pid, _signal.SIGKILL)
    except OSError:
        return False
    return True


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
    os._exit(0)  # tearing the interpreter down would take as long as a quick program
