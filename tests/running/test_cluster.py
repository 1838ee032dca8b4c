"""A real `dask scheduler` and real `dask worker` processes, on loopback."""

import json
import os
import shutil
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from distributed import Client

from aces_cli.running import cluster as module
from tests.support import ACES, AP0, ROOT, WINE, command, picture, read, wait_for, write, write_sequence

pytestmark = pytest.mark.skipif(WINE, reason="Dask hangs there, waiting for the clock to be coarse")

DASK = [sys.executable, "-m", "dask"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

# Loaded by a worker: it dies just after renaming its first output into place.
DIE_AFTER_RENAME = """
import os
def link(source, target, real=os.link):
    real(source, target)
    if str(target).endswith(".exr"):
        os.kill(os.getpid(), 9)
os.link = link
"""


class Cluster:
    def __init__(self, home):
        self.home, self.processes, self.workers = home, [], 0
        self.scheduler = self.launch("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        self.address = wait_for(self.published)

    def published(self):
        with suppress(OSError, ValueError):
            return json.loads((self.home / "scheduler.json").read_text())["address"]

    def launch(self, *words, **environment):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.processes.append(
            psutil.Popen([*DASK, *words, *LOCAL], cwd=self.home, env=os.environ | environment, **quiet)
        )
        return self.processes[-1]

    def worker(self, *words, **environment):
        self.workers += 1
        return self.launch("worker", self.address, "--nthreads", "1", "--no-nanny", *words, **environment)

    def ready(self):
        with Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(self.workers, timeout=60)
        return ["--scheduler", self.address]


@pytest.fixture
def cluster(tmp_path_factory):
    running = Cluster(tmp_path_factory.mktemp("cluster"))
    yield running
    for process in running.processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
        process.wait()


def contents(directory):
    return {path.name: path.read_bytes() for path in Path(directory).iterdir()}


def test_bytes_reports_and_exit_codes_are_those_of_a_local_run(cluster):
    cluster.worker()
    cluster.worker()
    write_sequence("in/a.%d.exr", [1, 2, 3, 5, 6])
    os.truncate("in/a.3.exr", 900)
    remote = cluster.ready()
    for words in ("to-acescct in -o out --json", "validate-delivery in --json", "preview in -o out --json"):
        runs = []
        for engine in ([], remote):
            os.mkdir("out")
            result = command(*words.split(), *engine)
            runs.append((result.returncode, result.stdout, result.stderr.splitlines()[:-1], contents("out")))
            shutil.rmtree("out")
        assert runs[0] == runs[1] and runs[0][0] == 1

    in_place = command("to-acescg", "in/a.1.exr", "-o", "in", "--overwrite", *remote, text=True)
    assert in_place.returncode == 2 and "in place" in in_place.stderr
    if sys.platform != "linux":
        return
    # /proc/self/cwd is a different directory for each process, like a disk that only we have.
    for source, output in (("/proc/self/cwd/in/a.1.exr", "out"), ("in/a.1.exr", "/proc/self/cwd/out")):
        result = command("to-acescg", source, "-o", output, *remote, text=True)
        assert result.returncode == 1 and "cannot see /proc/self/cwd/" in result.stderr
        assert not os.listdir("out") and not (cluster.home / "out").exists()


@pytest.mark.parametrize("moment", ["mid-frame", "after the rename"])
def test_a_lost_workers_frames_are_redone(cluster, moment):
    (cluster.home / "doom.py").write_text(DIE_AFTER_RENAME)
    victim = cluster.worker(*(["--preload", "doom.py"] if moment == "after the rename" else []))
    cluster.worker()
    frame = write("in/a.0.exr", picture(600, 1024), compression="none", **AP0)
    for number in range(1, 8):
        os.link(frame, f"in/a.{number}.exr")
    words = ["grade", "in", "--power", "1.1", "1.1", "1.1", "--compression", "zip", "--json", "-o"]
    assert command(*words, "local").returncode == 0
    process = subprocess.Popen([*ACES, *words, "out", *cluster.ready()], stdout=subprocess.PIPE)
    if moment == "mid-frame":
        wait_for(lambda: any(file.path.endswith(".tmp") for file in victim.open_files()))
        victim.kill()
    report = json.loads(process.communicate(timeout=120)[0])
    assert victim.wait(10) != 0
    assert (process.returncode, report["converted"]) == (0, 8) and contents("out") == contents("local")


def test_no_workers_then_a_worker_of_another_version(cluster, refuses, monkeypatch):
    write("a.exr", **AP0)
    monkeypatch.setattr(module, "NO_WORKER_SECONDS", 0)
    words = f"to-acescg a.exr -o out --scheduler {cluster.address}"
    refuses(1, words, "no workers")
    late = subprocess.Popen([*ACES, *words.split()], stderr=subprocess.PIPE, text=True)
    wait_for(lambda: os.listdir("out"))  # its marker: it is past the check at the start

    other = cluster.home / "other" / "aces_cli"
    shutil.copytree(ROOT / "aces_cli", other)
    with (other / "__init__.py").open("a") as source:
        source.write('__version__ = "0.0.1"\n')
    cluster.worker(PYTHONPATH=str(other.parent))
    assert "its worker has aces-cli 0.0.1" in late.communicate(timeout=60)[1] and late.returncode == 1
    refuses(1, words, "has aces-cli 0.0.1", "one version")
    assert not os.listdir("out")


def test_a_scheduler_that_goes_away(cluster):
    write("a.exr", **AP0)
    os.mkdir("out")
    words = ["to-acescg", "a.exr", "-o", "out", "--scheduler", cluster.address]
    process = subprocess.Popen([*ACES, *words], stderr=subprocess.PIPE, text=True)
    wait_for(lambda: os.listdir("out"))
    cluster.scheduler.kill()
    errors = process.communicate(timeout=90)[1]
    assert process.returncode == 1 and errors.count("\n") == 1 and "lost the scheduler" in errors


def test_an_unreachable_scheduler(refuses, monkeypatch):
    write("a.exr", **AP0)
    monkeypatch.setattr(module, "CONNECT_SECONDS", 1)
    with socket.socket() as ours:  # bound but not listening, so nothing else can be on the port
        ours.bind(("127.0.0.1", 0))
        address = "tcp://{}:{}".format(*ours.getsockname())
        refuses(1, f"validate-range a.exr --scheduler {address}", "cannot reach", address)


def test_workers_use_the_clients_context_and_nothing_from_an_earlier_run(aces, cluster, cases, monkeypatch):
    cluster.worker(SHOT="default")
    monkeypatch.setenv("SHOT", "sh010")
    for slope in (2, 3):
        Path("sh010.cc").write_text(Path("sh010.cc").read_text().replace("2 2 2", f"{slope} {slope} {slope}"))
        words = "convert grey.exr -o b.exr --overwrite --to neutral --ocio-config show.ocio"
        assert command(*words.split(), *cluster.ready()).returncode == 0
        assert read("b.exr").rgb()[0, 0, 0] == pytest.approx(0.18 * slope, abs=5e-4)


def test_workers_that_differ_in_their_kernels_say_so(cluster):
    pytest.importorskip("aces_cli.kernels._native", reason="the C extension was not built")
    cluster.worker(ACES_KERNELS="numpy")
    cluster.worker(ACES_KERNELS="native")
    write_sequence("in/a.%d.exr", range(12), **AP0)
    done = command("to-acescg", "in", "-o", "out", *cluster.ready(), text=True)
    assert done.returncode == 0 and "the workers' kernels differ" in done.stderr
