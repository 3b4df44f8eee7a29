"""The command line, called in the test's own process. That saves loading the report's libraries for each command."""

import contextlib
import io
import subprocess

import support
from pqecheck.cli import main


def run(*arguments, cwd=".", **options):
    """As `support.run`, which it leaves the work to if the test needs a process with `options` of its own."""
    if options:
        return support.run(*arguments, cwd=cwd, **options)
    output, errors = io.StringIO(), io.StringIO()
    with contextlib.chdir(cwd), contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
        status = main([str(argument) for argument in arguments])
    return subprocess.CompletedProcess(arguments, status, output.getvalue(), errors.getvalue())
