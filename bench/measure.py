"""Time and peak memory of whole commands."""
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass, field

MOST_RUNS = 5
ENOUGH_SECONDS = 3.0


class Failure(Exception):
    """A command failed, or its answer is wrong."""


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]
    stdin: str = ""
    environment: tuple[tuple[str, str], ...] = ()


@dataclass(order=True)
class Measurement:
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str = field(repr=False)


def run_once(command: Command) -> Measurement:
    with tempfile.TemporaryFile("w+") as stdin, \
            tempfile.TemporaryFile("w+") as stdout, \
            tempfile.TemporaryFile("w+") as stderr:
        stdin.write(command.stdin)
        stdin.seek(0)
        start = time.perf_counter()
        try:
            child = subprocess.Popen(
                command.words, stdin=stdin, stdout=stdout, stderr=stderr,
                env={**os.environ, **dict(command.environment)})
        except OSError as error:
            raise Failure(f"{command.words[0]}: {error.strerror}") from error
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        if child.returncode != 0:
            said = " ".join((stderr.read() or stdout.read()).split())
            raise Failure(f"exit {child.returncode}: {said[:300]}")
        return Measurement(seconds, usage.ru_utime + usage.ru_stime,
                           usage.ru_maxrss * 1024 / 1e6, stdout.read())


class Stopwatch:
    """Keeps the best of a few runs of each command, so that rows can share
    a slow baseline."""

    def __init__(self) -> None:
        self.known: dict[Command, Measurement] = {}

    def measure(self, command: Command) -> Measurement:
        if command not in self.known:
            runs = [run_once(command)]
            while (len(runs) < MOST_RUNS
                   and sum(run.seconds for run in runs) < ENOUGH_SECONDS):
                runs.append(run_once(command))
            self.known[command] = min(runs)
        return self.known[command]
