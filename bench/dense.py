"""Dense time against the samples alone, on the single-mode instances of the ARCH competition's linear category.

Usage: dense.py PROGRAM_FOLDER [ISS.MAT BUILD.MAT]
"""

import itertools
import sys
import tempfile
from pathlib import Path

from measure import QUICK, print_table, run, write_matrix


def heat(folder: Path, side: int, peak: float) -> str:
    """A cube that is insulated on five faces, hot in one corner, and probed in the middle."""
    rate = 0.01 * (side + 1) ** 2
    exchange = 1 / (1 + 0.5 / (side + 1))
    entries = []
    hot = []
    for i, cell in enumerate(itertools.product(range(side), repeat=3)):
        own = 0.0
        for axis, stride in enumerate((side * side, side, 1)):
            for direction in (-1, 1):
                if 0 <= cell[axis] + direction < side:
                    entries.append((i, i + direction * stride, rate))
                    own -= rate
        entries.append((i, i, own - (rate * (1 - exchange) if cell[2] == side - 1 else 0)))
        if all(at <= -(-side * tenths // 10) for at, tenths in zip(cell, (1, 2, 4))):
            hot.append(f"x{i + 1}: [0.9, 1.1]")
    write_matrix(folder / "A.mtx", side ** 3, side ** 3, entries)
    probe = side // 2 * (side * side + side + 1) + 1
    return (f"dt: 0.02\nsteps: 2000\nA: A.mtx\ninitial: {{{', '.join(hot)}, others: 0}}\n"
            f"unsafe: x{probe} >= {peak} + 1e-4\n")


def beam(folder: Path, nodes: int) -> str:
    """A damped bar that is clamped at one end and pulled at the other."""
    length = 200 / nodes
    stiffness = 30e6 / (7.3e-4 * length ** 2)
    entries = [(i, nodes + i, 1.0) for i in range(nodes)]
    for i in range(nodes):
        neighbours = [(i - 1, 2.0)] if i == nodes - 1 else [(j, 1.0) for j in (i - 1, i + 1) if j >= 0]
        for j, share in [(i, -2.0), *neighbours]:
            entries += [(nodes + i, j, share * stiffness), (nodes + i, nodes + j, 1e-6 * (share * stiffness - (i == j)))]
    write_matrix(folder / "A.mtx", 2 * nodes, 2 * nodes, entries)
    write_matrix(folder / "B.mtx", 2 * nodes, 1, [(2 * nodes - 1, 0, 2 / (7.3e-4 * length))])
    return ("dt: 1e-6\nsteps: 10000\nA: A.mtx\nB: B.mtx\ninitial: {others: 0}\ninput_set: [9900, 10100]\n"
            f"unsafe: x{nodes + nodes * 7 // 10} >= 74\n")


def slicot(station: Path, building: Path) -> dict[str, str]:
    """These two need their published matrices, which are not part of Dodona."""
    iss = "".join(f"{name}: '{station}#{name}'\n" for name in "ABC") + (
        "dt: 0.005\nsteps: 4000\ninitial: {others: [-0.0001, 0.0001]}\ninput_set: [[0, 0.1], [0.8, 1], [0.9, 1]]\n")
    bld = "".join(f"{name}: '{building}#{name}'\n" for name in "AB") + (
        "dt: 0.005\nsteps: 4000\ninitial: {x1..x10: [0.0002, 0.00025], x25: [-0.0001, 0.0001], others: 0}\n"
        "input_set: [0.8, 1]\nunsafe: x25 >= 0.0051\n")
    return {"station, varying inputs": iss + "unsafe: abs(y3) >= 7e-4\n",
            "station, constant inputs": iss + "input_mode: constant\nunsafe: abs(y3) >= 5e-4\n",
            "building, varying input": bld, "building, constant input": bld + "input_mode: constant\n"}


def main() -> None:
    rows: list[list[object]] = [["model", "verdict", "closest", "sampled seconds", "dense seconds", "ratio", "MB"]]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def measure(name: str, keys: str) -> None:
            (folder / "model.yaml").write_text("time: continuous\n" + keys)
            sampled, dense = (run([Path(sys.argv[1]) / "dodona", "characterize", folder / "model.yaml", "--json", flag])
                              for flag in ("--no-between-samples", "--dense"))
            rows.append([name, dense.json()["verdict"], f"{sampled.json()['closest'][0]['distance']:.3g}",
                         f"{sampled.seconds:.2f}", f"{dense.seconds:.2f}",
                         f"{dense.seconds / sampled.seconds:.1f}", f"{dense.megabytes:.0f}"])

        for side, peak in [(5, 0.10369), (10, 0.02966), (20, 0.01716)][:1 if QUICK else None]:
            measure(f"heat, {side ** 3} states", heat(folder, side, peak))
        if not QUICK:
            measure("beam, 200 states", beam(folder, 100))
        if len(sys.argv) > 3:
            for name, keys in slicot(Path(sys.argv[2]).resolve(), Path(sys.argv[3]).resolve()).items():
                measure(name, keys)
        if not QUICK:  # It comes last, since writing it raises the floor of the memory figures.
            measure("heat, 125000 states", heat(folder, 50, 0.01161))
    print_table(rows)


if __name__ == "__main__":
    main()
