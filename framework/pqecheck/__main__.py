from pqecheck.cli import run

run()
