"""Control loops, verdicts and explanations, as whole processes.

Usage: loops.py PROGRAM_FOLDER ["HYBRID_MODEL [OPTION...]"...]
"""

import json
import random
import shlex
import sys
import tempfile
from pathlib import Path

from measure import QUICK, ROOT, print_table, run

DODONA = Path(sys.argv[1]) / "dodona"
LOOPS = ROOT / "bench/models/loops"
PATIENCE = "0.2" if QUICK else "10"


def row(name: str, command: str, model: Path, *options: str) -> list[object]:
    now = run([DODONA, command, model, "--json", "--time-limit", PATIENCE, *options])
    result = now.json()
    cut = f" at step {result['horizon']}" if result.get("horizon") != result.get("steps") else ""
    return [name, " ".join([command, *options]), result["verdict"] + cut, result.get("count", ""), f"{now.seconds:.2f}",
            f"{now.megabytes:.0f}"]


def network_loop(width: int) -> str:
    """Random neurons whose mean is a saturating PD law."""
    dice = random.Random(width)
    weights = [[-dice.uniform(1.5, 2.5), -dice.uniform(1.5, 2.5)] for _ in range(width)]
    signs = [(-1) ** index for index in range(width)]
    policy = {"W1": weights, "b1": [sign * dice.uniform(0.8, 1.2) for sign in signs],
              "W2": [[2 * sign / width for sign in signs]], "b2": [-1]}
    return json.dumps({"time": "continuous", "horizon": 4, "equations": ["x' = v", "v' = force + wind"],
                       "networks": {"policy": policy}, "controller": {"period": 0.2, "code": ["force = policy(x, v)"]},
                       "initial": {"x": [-1.1, -0.9], "v": 0}, "input_set": {"wind": [-0.05, 0.05]}, "unsafe": "x >= 0.3"})


def main() -> None:
    rows: list[list[object]] = [["model", "command", "verdict", "words", "seconds", "MB"]]
    rows += [row(path.stem, "characterize", path) for path in sorted(LOOPS.glob("*.yaml"))[:1 if QUICK else None]]
    rows += [row("noisy-windup", "characterize", LOOPS / "noisy-windup.yaml", "--steps", str(steps))
             for steps in ([20] if QUICK else [300, 600, 1200])]
    with tempfile.TemporaryDirectory() as folder:
        for width in [2] if QUICK else [16, 64, 256, 1024]:
            model = Path(folder) / "network.yaml"
            model.write_text(network_loop(width))
            rows.append(row(f"{width} neurons", "characterize", model, "--no-between-samples"))
    if not QUICK:
        rows += [row(name, "characterize", ROOT / f"bench/models/plants/{name}.yaml", "--verdict-only") for name in ("recovery", "leak")]
        rows += [row(name, "explain", LOOPS / f"{name}.yaml") for name in ("converter", "pipe", "motor", "cart")]
    hybrids = [[str(path)] for path in sorted((ROOT / "tests/data/events").glob("*.yaml"))[:1 if QUICK else None]]
    for path, *options in hybrids + [shlex.split(given) for given in sys.argv[2:]]:
        rows.append(row(Path(path).stem, "characterize", Path(path), "--dense", *options))
    print_table(rows)


if __name__ == "__main__":
    main()
