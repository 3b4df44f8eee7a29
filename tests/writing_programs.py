"""Programs that write to their inputs, as columns of a comparison."""

from in_process import run
from support import comparison, record


def sh(script, *words):
    return ["sh", "-c", script, *words]


WRITERS = {
    "writes": sh('echo "p cnf 0 0" > "$0"', "{solution}"),
    "rewrites": sh('cat "$0" > "$0.same"; cat "$0.same" > "$0"', "{solution}"),
    "keeps-the-time": sh('cp -p "$0" "$0.old"; echo >> "$0"; touch -r "$0.old" "$0"', "{problem}"),
    "replaces": sh('cp "$0" "$0.new"; mv "$0.new" "$0"', "{problem}"),
    "deletes": "rm {problem} {solution}",
    "crashes": sh('echo > "$0"; kill -9 $$', "{solution}"),
    "plain": {"run": sh('echo > "$0"', "{solution}"), "plain": True},
    "qbf": "rm {qbf}",
    "by-name": "rm ./{name}.cnf",
    "after-equals": "dd if=/dev/null of={name}.cnf",
    "another-instance": "rm b.qdimacs",
}


READER = sh('cmp "$0" "$1" && test -w "$0" && test "$(basename "$0")" = "$2".cnf', "{solution}", "{name}.cnf", "{name}")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def check_writers(folder, *flags):
    config = comparison(folder, ["a", "b"], commands=WRITERS | {"reads": READER})
    before = contents(folder)
    said = run("compare", config, "--out", folder / "out", *flags).stdout
    assert before.items() <= contents(folder).items()
    rows = record(folder / "out")
    assert {(row["column"], row["status"], row["verdict"]) for row in rows} == {
        ("reads", "solved", "valid"),
        *((name, "error", "unknown") for name in WRITERS),
    }
    assert all("changed its copy" in row["message"] for row in rows if row["column"] in WRITERS)
    assert "All verdicts agree" not in said and "writes FAILED in 2 of 2 runs." in said
