"""A full scratch disk is named and blames nobody, and a folder that cannot be written is refused before the work."""

import os
import subprocess
from functools import cache

import pytest

import pqecheck
from support import PQECHECK, PROBLEM, SOLUTION, record, run, write

OWN_MOUNTS = ["unshare", "--map-root-user", "--mount"]
FULL = "the scratch disk is full"
# It fills the disk, does not notice, and leaves an answer that is wrong if it is cut off.
FILLS = "[ -e roomy ] || head -c 300000 /dev/zero > $1.log 2> /dev/null; printf 'p cnf 1 1\\n1 0\\n' > $1; exit 0"
# It notices, tidies up, and says why it failed.
TIDIES = "[ -e roomy ] || head -c 300000 /dev/zero > $1 || { rm $1; exit 1; }; printf 'p cnf 1 1\\n1 0\\n' > $1"


@cache
def can_mount(folder):
    command = [*OWN_MOUNTS, "mount", "-t", "tmpfs", "disk", folder]
    return subprocess.run(["env", *command], capture_output=True).returncode == 0


@pytest.fixture
def with_disk(tmp_path):
    """Runs pqecheck in `tmp_path`, where `disk` is a file system with these options that only this run sees."""
    if not can_mount(tmp_path.parent):
        pytest.skip("needs user namespaces")
    (disk := tmp_path / "disk").mkdir()

    def run_there(options, *arguments):
        script = f'mount -t tmpfs -o {options} disk "$TMPDIR" && exec "$@"'
        command = [*OWN_MOUNTS, "sh", "-c", script, "sh", *PQECHECK, *map(str, arguments)]
        env = os.environ | {"TMPDIR": str(disk), "LC_ALL": "C.UTF-8"}
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=300)

    return run_there


@pytest.fixture
def pigeons(tmp_path):
    """Seven pigeons in six holes, and the empty clause: a quick verdict whose proof is some pages long."""
    homes = [[6 * pigeon + hole for hole in range(1, 7)] for pigeon in range(7)]
    clashes = [[-a, -b] for i, p in enumerate(homes) for q in homes[:i] for a, b in zip(p, q, strict=True)]
    pqecheck.write_problem(pqecheck.Problem(homes + clashes, {1}, [1]), tmp_path / "p.qdimacs")
    return tmp_path / "p.qdimacs", write(tmp_path / "p.cnf", "p cnf 0 1\n0\n")


@pytest.mark.parametrize("prover", ["glucose", "cadical", "lingeling"])
def test_a_proof_that_is_cut_off_gives_no_certificate(with_disk, pigeons, tmp_path, prover):
    arguments = ["verify", *pigeons, "--certificate", "c.json", "--config", f"{{prover: {prover}}}"]
    finished = with_disk("size=4k", *arguments)
    assert (finished.returncode, finished.stdout) == (2, "") and f"disk: {FULL}" in finished.stderr
    assert not (tmp_path / "c.json").exists()
    assert with_disk("size=4m", *arguments).returncode == 0 and pqecheck.audit(*pigeons, tmp_path / "c.json")


@pytest.mark.parametrize("script", [FILLS, TIDIES], ids=["fills", "tidies"])
def test_compare_names_the_disk_and_resuming_repeats_the_run(with_disk, tmp_path, script):
    write(tmp_path / "s.sh", script)
    arguments = ["compare", PROBLEM, "--solver", "mine=sh s.sh {solution} {problem}", "--out", "out"]
    finished = with_disk("size=200k", *arguments)
    assert finished.returncode == 2 and f"disk: {FULL}" in finished.stderr and "resumes" in finished.stderr
    assert not record(tmp_path / "out")
    write(tmp_path / "roomy", "")
    assert with_disk("size=200k", *arguments).returncode == 0
    assert [row["status"] for row in record(tmp_path / "out")] == ["solved"]


@pytest.mark.parametrize("script", [FILLS, TIDIES], ids=["fills", "tidies"])
def test_fuzz_names_the_disk_and_finds_nothing(with_disk, tmp_path, script):
    write(tmp_path / "s.sh", script)
    finished = with_disk("size=200k", "fuzz", "--solver", "sh s.sh {solution} {problem}", "--out", "out")
    assert finished.returncode == 2 and f"disk: {FULL}" in finished.stderr and not list((tmp_path / "out").iterdir())


def test_no_room_for_the_copy_of_a_problem(with_disk, tmp_path):
    problem = write(tmp_path / "p.qdimacs", "c padding\n" * 30000 + PROBLEM.read_text())
    finished = with_disk("size=200k", "compare", problem, "--solver", "mine=true {problem}", "--out", "out")
    assert finished.returncode == 2 and FULL in finished.stderr and not record(tmp_path / "out")


@pytest.mark.parametrize(
    "command",
    [
        "solve absent -o disk/h",
        "export absent absent -o disk/h",
        "verify absent absent --certificate disk/c",
        "audit absent absent absent --proofs disk/new/proofs",
        "generate circuit absent --frames 1 --out disk/new",
        "compare absent --out disk",
        "fuzz --solver absent --out disk",
    ],
)
def test_a_folder_that_cannot_be_written_is_refused_before_any_input_is_read(request, tmp_path, command):
    if os.geteuid() == 0:  # no mode keeps root out
        finished = request.getfixturevalue("with_disk")("ro", *command.split())
    else:
        (tmp_path / "disk").mkdir(0o555)
        finished = run(*command.split(), cwd=tmp_path)
    assert finished.returncode == 2 and f"{command.split()[-1]}: cannot write it" in finished.stderr


def test_the_test_of_a_folder_leaves_nothing(tmp_path):
    assert run("audit", PROBLEM, SOLUTION, "absent", "--proofs", tmp_path / "a" / "b").returncode == 2
    assert not list(tmp_path.iterdir())
