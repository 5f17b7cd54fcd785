"""Runs programs and measures them from outside."""

import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

ROOT = Path(__file__).resolve().parent.parent
QUICK = bool(os.environ.get("DODONA_QUICK"))
LIMIT_REACHED = 3

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str

    def json(self) -> dict[str, Any]:
        result: dict[str, Any] = json.loads(self.output)
        return result


def run(command: Command) -> Run:
    """One whole process. Its peak memory is never below this interpreter's own."""
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as news:
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=news, text=True) as process:
            assert process.stdout is not None
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, LIMIT_REACHED):
            news.seek(0)
            raise RuntimeError(f"{command} ended with {process.returncode}: {news.read()}")
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, output)


def medians(commands: Sequence[Command], rounds: int) -> list[Run]:
    """The median run of each command. They take turns, so that a busy spell slows all alike."""
    runs: list[list[Run]] = [[] for _ in commands]
    for _ in range(1 if QUICK else rounds):
        for command, column in zip(commands, runs):
            column.append(run(command))
    return [sorted(column, key=lambda one: one.seconds)[len(column) // 2] for column in runs]


def print_table(rows: Sequence[Sequence[object]]) -> None:
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows)]
    for first, *rest in rows:
        print(str(first).ljust(widths[0]), *(str(cell).rjust(width) for cell, width in zip(rest, widths[1:])), sep="  ")
    print()


def write_matrix(path: Path, rows: int, columns: int, entries: list[tuple[int, int, float]]) -> None:
    lines = [f"{row + 1} {column + 1} {value!r}\n" for row, column, value in entries]
    path.write_text(f"%%MatrixMarket matrix coordinate real general\n{rows} {columns} {len(lines)}\n{''.join(lines)}")
