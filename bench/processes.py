"""Whole-process benchmarks. Usage: processes.py PROGRAM_FOLDER speed | cover | plants | growth | scale [ISS.MAT]"""

import math
import random
import sys
import tempfile
from pathlib import Path

from measure import QUICK, ROOT, Command, Run, medians, print_table, run, write_matrix

PROGRAMS = Path(sys.argv[1])
STRESS = ROOT / "bench/models/stress"
PARTICLE = ROOT / "bench/models/paper/01-particle.yaml"


def characterize(model: Path, *options: str) -> Command:
    return [PROGRAMS / "dodona", "characterize", model, "--json", *options]


def ratio_row(name: str, reference: str, slow: Run, fast: Run) -> list[object]:
    return [name, reference, f"{slow.seconds:.4f}", f"{fast.seconds:.4f}", f"{slow.seconds / fast.seconds:.2f}",
            f"{fast.megabytes:.0f}"]


def against_baseline(model: Path, rounds: int) -> list[object]:
    """The round with the median ratio. Each has one run of the baseline, and 21 of the product."""
    pairs = [(run([PROGRAMS / "dodona_baseline", model]), medians([characterize(model)], 21)[0]) for _ in range(rounds)]
    plain, product = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[rounds // 2]
    if plain.output.strip() != product.json()["count"]:
        print(f"{model.stem}: the unchecked baseline counts {plain.output.strip()} words")
    return ratio_row(model.stem, "baseline", plain, product)


def speed() -> None:
    """The product against the plain baseline, against Clp alone, and against one thread."""
    large, fine, finer = [PARTICLE] * 3 if QUICK else [
        STRESS / f"{name}.yaml" for name in ("particle-50", "rs7-fine2", "rs7-fine4")]
    rows: list[list[object]] = [["model", "reference", "its seconds", "seconds", "ratio", "MB"]]
    rows += [against_baseline(PARTICLE if QUICK else STRESS / "particle-40.yaml", 1), against_baseline(fine, 1)]
    clp = characterize(finer, "--feasibility", "clp", "--threads", "1")
    rows.append(ratio_row(finer.stem, "clp, one thread", *medians([clp, characterize(finer)], 1)))
    threads = [characterize(large, "--threads", count) for count in ("1", "2")]
    twice = ["sh", "-c", '"$@" & "$@"; wait', "sh", *threads[0]]
    one, two, both = medians([*threads, twice], 41)
    rows.append(ratio_row(large.stem, "one thread", one, two))
    longer = [[*command, "--steps", "60", "--builder", "walk"] for command in threads]
    rows.append(ratio_row(f"{large.stem} to step 60, walk", "one thread", *medians(longer, 3)))
    print_table(rows)
    print(f"Two separate one-thread runs at once gain {2 * one.seconds / both.seconds:.2f}: this machine's ceiling.")
    print(f"System 1 takes {medians([characterize(PARTICLE)], 101)[0].seconds * 1e3:.1f} ms.")


def cover() -> None:
    """The default builder against the walk, where that ends within a few minutes."""
    rows: list[list[object]] = [["model", "words", "nodes", "walk seconds", "seconds", "ratio", "MB"]]

    def add(name: str, command: Command, rounds: int, walks: bool = True) -> None:
        now, *walk = medians([command, *[[*command, "--builder", "walk"]] * walks], rounds)
        against = [f"{walk[0].seconds:.3f}", f"{walk[0].seconds / now.seconds:.2f}"] if walk else ["", ""]
        rows.append([name, now.json()["count"], now.json()["nodes"], against[0], f"{now.seconds:.3f}", against[1],
                     f"{now.megabytes:.0f}"])

    for name in ("tank", "motor", "three-tanks", "random-4"):
        add(name, characterize(ROOT / f"bench/models/large/{name}.yaml"), 5, walks=False)
    add("rs7-fine4", characterize(STRESS / "rs7-fine4.yaml"), 11)
    for steps, rounds in [(20, 1)] if QUICK else [(50, 11), (70, 1), (80, 1), (90, 1), (100, 1)]:
        add(f"particle to step {steps}", characterize(STRESS / "particle-50.yaml", "--steps", str(steps)), rounds,
            walks=steps <= 80)
    print_table(rows)
    papers = [characterize(model) for model in sorted(PARTICLE.parent.iterdir())]
    pairs = [medians([command, [*command, "--builder", "walk"]], 11) for command in papers]
    auto, walk = (sum(one.seconds for one in column) for column in zip(*pairs))
    worst = max(now.seconds / walked.seconds for now, walked in pairs)
    print(f"The paper's systems take {auto:.3f} s in all, and {walk:.3f} s by walk; at worst {worst:.2f} times as long.")


def random_plant(seed: int) -> str:
    """One or two damped springs in a row, pushed by one or two inputs."""
    dice = random.Random(seed)
    springs, inputs = dice.choice([1, 2]), dice.choice([1, 2])
    a = [[0.0] * (2 * springs) for _ in range(2 * springs)]
    for at in range(0, 2 * springs, 2):
        a[at][at + 1] = 1
        a[at + 1][at:at + 2] = [-round(dice.uniform(1, 9), 2), -round(dice.uniform(0.2, 2), 2)]
    a[1][-2] += springs - 1
    b = [[round(dice.uniform(-1, 1), 2) for _ in range(inputs)] for _ in a]
    push = round(10 ** dice.uniform(-2, -0.5), 3)
    return (f"time: continuous\ndt: {dice.choice([0.1, 0.2, 0.4])}\nsteps: {dice.randint(22, 34)}\nA: {a}\nB: {b}\n"
            f"initial: {{others: [-0.3, 0.3]}}\ninput_set: {{others: [-{push}, {push}]}}\nunsafe: x1 >= 0.02\n")


def builders_on_random_plants() -> None:
    """Each builder gets 5 s. Runs that take a moment say nothing about the choice, and are left out."""
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(1 if QUICK else 24):
            model = Path(folder) / "plant.yaml"
            model.write_text(random_plant(seed))
            auto, *others = (run(characterize(model, "--builder", name, "--time-limit", "0.1" if QUICK else "5"))
                             for name in ("auto", "walk", "cover"))
            best = min(others, key=lambda one: one.seconds)
            if best.json()["complete"] and auto.seconds > 0.2:
                ratios.append(f"{auto.seconds / best.seconds:.2f}")
    print("The default builder against the better one, on seeded random plants:", *sorted(ratios))


def plants() -> None:
    """Textbook plants at ordinary sampling times."""
    rows: list[list[object]] = [["model", "options", "k", "words", "seconds", "MB"]]
    cases = [("cruise", ""), ("cruise", "--builder cover"), ("cruise", "--builder walk"), ("cruise", "--windows auto"),
             ("quarter-car", "--windows 20"), ("quarter-car", "--windows auto"), ("overshoot", "--windows auto")]
    for name, options in cases[-1:] if QUICK else cases:
        now = run(characterize(ROOT / f"bench/models/plants/{name}.yaml", *options.split()))
        rows.append([name, options, len(now.json()["variables"]), now.json()["count"], f"{now.seconds:.2f}",
                     f"{now.megabytes:.0f}"])
    print_table(rows)
    builders_on_random_plants()


def growth() -> None:
    """More steps at the same number of variables."""
    rows: list[list[object]] = [["steps", "k", "seconds", "ratio", "MB"]]
    horizons = [10, 100] if QUICK else [1_000, 10_000, 100_000, 1_000_000]
    runs = medians([characterize(PARTICLE, "--steps", str(steps)) for steps in horizons], 5)
    for steps, now, before in zip(horizons, runs, [runs[0], *runs]):
        rows.append([steps, len(now.json()["variables"]), f"{now.seconds:.4f}", f"{now.seconds / before.seconds:.1f}",
                     f"{now.megabytes:.0f}"])
    print_table(rows)


def write_heat(folder: Path, rows: int, columns: int, dt: float) -> Path:
    """The heat equation on the unit interval or square, heated along one edge and probed near it."""
    size, rate = rows * columns, float(columns + 1) ** 2
    entries = [(i, i, -rate * (2 if rows == 1 else 4)) for i in range(size)]
    for i in range(size):
        for j in [i + 1] * ((i + 1) % columns != 0) + [i + columns] * (i + columns < size):
            entries += [(i, j, rate), (j, i, rate)]
    write_matrix(folder / "A.mtx", size, size, entries)
    write_matrix(folder / "B.mtx", size, 1, [(row * columns, 0, rate) for row in range(rows)])
    model = folder / "heat.yaml"
    model.write_text(f"time: continuous\ndt: {dt}\nsteps: 1000\nA: A.mtx\nB: B.mtx\ninput_set: [[0.9, 1]]\n"
                     f"initial: {{others: [0, 0.01]}}\nunsafe: x{rows // 2 * columns + columns // 10 + 1} >= 0.95\n")
    return model


def station(matrices: Path) -> list[list[object]]:
    """The space station of the SLICOT benchmarks, whose iss.mat is not part of Dodona."""
    rows: list[list[object]] = []
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "station.yaml"
        model.write_text("".join(f"{name}: '{matrices}#{name}'\n" for name in "ABC") + (
            "time: continuous\ndt: 0.005\nsteps: 4000\ninitial: {others: [-0.0001, 0.0001]}\n"
            "input_set: [[0, 0.1], [0.8, 1], [0.9, 1]]\n"))
        for bound, limit in (("7e-4", "60"), ("5e-4", "0.5")):
            now = run(characterize(model, "--unsafe", f"y3 >= {bound} | y3 <= -{bound}", "--time-limit", limit, "--witnesses"))
            rows.append([f"space station, threshold {bound}", now.json()["verdict"], f"{now.seconds:.2f}", f"{now.megabytes:.0f}"])
        for windows in ("3", "runs"):
            now = run(characterize(model, "--unsafe", "y3 >= 5e-4 | y3 <= -5e-4", "--time-limit", "60", "--windows", windows))
            bounds = sorted({now.json()["count"], now.json().get("count_at_most", now.json()["count"])}, key=int)
            rows.append([f"the same, --windows {windows}", " to ".join(bounds) + " words", f"{now.seconds:.2f}",
                         f"{now.megabytes:.0f}"])
    return rows


def scale() -> None:
    """Large sparse systems, and the engine on a large keyed problem."""
    size = 100 if QUICK else 10_000
    rows: list[list[object]] = [["problem", "result", "seconds", "MB"]]
    for name, height, dt in [("square", math.isqrt(size), 0.001), ("rod", 1, 1e-6)]:
        with tempfile.TemporaryDirectory() as folder:
            now = run(characterize(write_heat(Path(folder), height, size // height, dt)))
        rows.append([f"heat on a {name}, {size} states, dt {dt}", now.json()["verdict"], f"{now.seconds:.2f}",
                     f"{now.megabytes:.0f}"])
    if len(sys.argv) > 3:
        rows += station(Path(sys.argv[3]).resolve())
    side = "4" if QUICK else "12"
    [now] = medians([[PROGRAMS / "grid_paths", side]], 5)
    rows.append([f"paths in a {side} by {side} grid", now.output.split()[0], f"{now.seconds:.2f}", f"{now.megabytes:.0f}"])
    print_table(rows)


if __name__ == "__main__":
    {"speed": speed, "cover": cover, "plants": plants, "growth": growth, "scale": scale}[sys.argv[2]]()
