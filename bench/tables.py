"""Regenerates the paper's two tables, with the three orders that it used for each system."""

import argparse
import csv
import json
from pathlib import Path

from measure import QUICK, ROOT, print_table, run

Table = list[list[object]]


def orders_by_model() -> dict[str, list[str]]:
    orders: dict[str, list[str]] = {}
    for case in json.loads((ROOT / "tests/data/expected/farkas.json").read_text())["cases"]:
        arguments = case["args"]
        order = arguments[arguments.index("--order") + 1] if "--order" in arguments else "default"
        orders.setdefault(case["model"], []).append(order)
    return orders


def sigma(sizes: list[int]) -> str:
    return f"{100 * (max(sizes) - min(sizes)) / max(sizes):.1f}"


def tables(program: Path) -> tuple[Table, Table]:
    sizes: Table = [["system", "order", "k", "words", "obdd_nodes", "obdd_width", "obdd_seconds",
                     "robdd_nodes", "robdd_width", "farkas_seconds", "structural_seconds"]]
    variations: Table = [["system", "sigma_obdd", "sigma_robdd"]]
    for model, orders in list(orders_by_model().items())[:1 if QUICK else None]:
        unreduced: list[int] = []
        reduced: list[int] = []
        for name, order in zip(["default", "middle", "random"], orders):
            plain, farkas, structural = [
                run([program, "characterize", ROOT / model, "--json", "--order", order, "--equivalence", policy]).json()
                for policy in ("none", "farkas", "structural")]
            seconds = [f"{result['stats']['seconds']:.4f}" for result in (plain, farkas, structural)]
            sizes.append([Path(model).stem, name, len(plain["variables"]), plain["count"], plain["nodes"],
                          plain["width"], seconds[0], farkas["nodes"], farkas["width"], *seconds[1:]])
            unreduced.append(plain["nodes"])
            reduced.append(farkas["nodes"])
        variations.append([Path(model).stem, sigma(unreduced), sigma(reduced)])
    return sizes, variations


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path)
    parser.add_argument("--csv", type=Path, metavar="FOLDER", help="also write sizes.csv and sigma.csv there")
    arguments = parser.parse_args()
    for name, table in zip(["sizes", "sigma"], tables(arguments.programs / "dodona")):
        print_table(table)
        if arguments.csv:
            arguments.csv.mkdir(parents=True, exist_ok=True)
            partial = arguments.csv / f"{name}.partial"
            with partial.open("w", newline="") as file:
                csv.writer(file).writerows(table)
            partial.replace(partial.with_suffix(".csv"))


if __name__ == "__main__":
    main()
