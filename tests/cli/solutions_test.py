"""dodona solutions and dodona orders on formulas, 0/1 programs and graphs."""

import random

from support import ROOT, ProgramTest

PROBLEMS = ROOT / "examples/problems"


class Solutions(ProgramTest):
    def test_each_format_gives_its_known_count_in_any_order(self):
        for name, count, optimum in [("ring.cnf", "18", None), ("knapsack.opb", "16", 26), ("petersen.col", "76", 4)]:
            for order in ("default", "banded", "random", "sift", "best"):
                result = self.json("solutions", PROBLEMS / name, "--order", order, "--dot", "d.dot")
                self.assertEqual((result["count"], result.get("optimum")), (count, optimum))
            rows = self.json("orders", PROBLEMS / name)["orders"]
            self.assertEqual(min(row["nodes"] for row in rows), result["nodes"])
            self.assertGreater(self.json("solutions", PROBLEMS / name, "--stats")["stats"]["merges"], 0)

    def test_a_width_limit_bounds_the_count_and_the_optimum(self):
        result = self.json("solutions", PROBLEMS / "petersen.col", "--max-width", "3", status=3)
        self.assertLess(int(result["count"]), 76)
        self.assertGreater(int(result["count_at_most"]), 76)
        self.assertTrue(result["optimum"] <= 4 <= result["bound"])

    def test_a_search_gives_the_optimum_or_when_stopped_a_solution_and_a_bound(self):
        self.assertEqual(self.json("solutions", PROBLEMS / "knapsack.opb", "--optimize")["solution"], "110001")
        dice = random.Random(1)
        edges = [(u, v) for u in range(1, 301) for v in range(1, u) if dice.random() < 0.1]
        self.write("g.clq", f"p edge 300 {len(edges)}\n" + "".join(f"e {u} {v}\n" for u, v in edges))
        result = self.json("solutions", "g.clq", "--optimize", "--max-nodes", "100", "--max-width", "20", status=3)
        self.assertEqual(result["solution"].count("1"), result["optimum"])
        self.assertFalse([(u, v) for u, v in edges if result["solution"][u - 1] == result["solution"][v - 1] == "1"])
        self.assertGreater(result["bound"], result["optimum"])

    def test_what_cannot_be_done_is_refused(self):
        self.assertIn("has no objective", self.refused("solutions", PROBLEMS / "ring.cnf", "--optimize"))
        self.assertIn("must end in .cnf", self.refused("solutions", ROOT / "examples/particle.yaml"))
