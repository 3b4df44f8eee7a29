"""Run as a script, with a file descriptor and a command: runs the command and reports what it used.

A process inherits its parent's peak memory, so the parent that measures one has to be this small.
"""

import os
import sys
import time

if __name__ == "__main__":
    import _signal  # type: ignore[import-not-found]

    report, command = int(sys.argv[1]), sys.argv[2:]
    os.set_inheritable(report, False)
    start = time.monotonic()
    if not (pid := os.fork()):
        try:
            for ignored_by_python in (_signal.SIGPIPE, _signal.SIGXFSZ):
                _signal.signal(ignored_by_python, _signal.SIG_DFL)
            os.execvp(command[0], command)
        except OSError as error:
            os.write(2, os.fsencode(f"{command[0]}: {error.strerror}\n"))
        os._exit(127)
    _, status, usage = os.wait4(pid, 0)
    seconds, cpu = time.monotonic() - start, usage.ru_utime + usage.ru_stime
    os.write(report, f"{os.waitstatus_to_exitcode(status)} {seconds} {cpu} {usage.ru_maxrss}".encode())
