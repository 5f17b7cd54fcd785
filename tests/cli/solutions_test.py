"""dodona solutions and dodona orders on formulas, 0/1 programs and graphs."""

import gzip
import itertools
import random

from support import ROOT, ProgramTest

PROBLEMS = ROOT / "examples/problems"


class Solutions(ProgramTest):
    def test_each_format_gives_its_known_count_in_any_order(self):
        for name, count, optimum in [("ring.cnf", "18", None), ("knapsack.opb", "16", 26), ("petersen.col", "76", 4)]:
            for order in ("default", "banded", "tree", "force", "random", "sift", "best"):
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

    def test_files_are_read_as_they_circulate(self):
        formula = 'c 1 Root\nc 2 Wi "Fi"\nc 3$ _X1\np cnf 3 2\np cnf 3 2\n1 0\n-2 3 0\n'
        packed = gzip.compress(formula.encode())
        for name, content, flags in [("f.dimacs", formula, []), ("f.cnf.gz", packed, []),
                                     ("f.txt", formula, ["--format", "cnf"])]:
            result = self.json("solutions", self.write(name, content), "--dot", "d.dot", *flags)
            self.assertEqual((result["count"], result["names"]), ("3", ["Root", 'Wi "Fi"', "_X1"]))
        self.assertIn(r'Wi \"Fi\"', (self.folder / "d.dot").read_text())
        self.assertIn("at 1: Root\n", self.dodona("solutions", "f.dimacs").stdout)
        self.assertIn("cut short", self.refused("solutions", self.write("cut.cnf.gz", packed[:-12])))
        graph = self.json("solutions", self.write("g.dimacs", "p edge 3 2\ne 1 2\ne 2 3\n"))
        self.assertEqual((graph["count"], graph["counted"]), ("5", "independent sets"))

    def test_a_projection_and_weights_are_honoured(self):
        self.write("f.cnf", "p cnf 3 1\nc p show 1 3 0\nc p weight 1 0.25 0\nc p weight 3 1/2 0\n1 3 0\n")
        result = self.json("solutions", "f.cnf")
        self.assertEqual((result["count"], result["weighted_count"], result["names"]), ("3", "0.625", ["1", "3"]))
        self.assertIn("projected", self.dodona("solutions", "f.cnf").stdout)
        result = self.json("solutions", "f.cnf", "--no-projection")
        self.assertEqual((result["count"], result["weighted_count"]), ("6", "1.25"))
        self.write("f.cnf", "p cnf 3 1\nc ind 1 7 0\n1 3 0\n")
        self.assertIn("f.cnf:2", self.refused("solutions", "f.cnf"))
        self.assertEqual(self.json("solutions", "f.cnf", "--no-projection")["count"], "6")

    def test_vertex_weights_count_or_draw_a_warning(self):
        self.write("g.col", "p edge 3 2\nn 2 100\ne 1 2\ne 2 3\n")
        for flags in ([], ["--optimize"]):
            plain = self.json("solutions", "g.col", *flags)
            self.assertEqual(plain["optimum"], 2)
            self.assertIn("--weighted", plain["warnings"][0])
            weighted = self.json("solutions", "g.col", "--weighted", *flags)
            self.assertEqual((weighted["optimum"], weighted["warnings"]), (100, []))

    def test_an_order_is_chosen_where_the_files_own_is_bad(self):
        self.write("f.cnf", "p cnf 60 30\n" + "".join(f"{i} {i + 30} 0\n" for i in range(1, 31)))
        self.write("g.col", "p edge 60 30\n" + "".join(f"e {i} {i + 30}\n" for i in range(1, 31)))
        for name in ("f.cnf", "g.col"):
            result = self.json("solutions", name)
            self.assertEqual(int(result["count"]), 3**30)
            self.assertNotEqual(result["ordering"], "default")
            stopped = self.dodona("solutions", name, "--order", "default", "--max-nodes", "1000", status=3)
            self.assertIn("Try another --order", stopped.stdout)
        self.assertEqual(self.json("solutions", PROBLEMS / "ring.cnf")["ordering"], "default")
        self.assertEqual(self.json("solutions", "g.col", "--optimize")["optimum"], 30)

    def test_an_ordering_that_does_not_finish_leaves_the_others_their_turn(self):
        self.write("f.cnf", "p cnf 80 40\n" + "".join(f"{i} {i + 40} 0\n" for i in range(1, 41)))
        for limit in (["--max-nodes", "1000"], ["--time-limit", "3"]):
            result = self.json("orders", "f.cnf", "--seeds", "0", *limit, status=3)
            self.assertIn("tree", [row["name"] for row in result["orders"]])
            self.assertEqual(result["unfinished"][0]["name"], "default")
        self.assertRegex(self.dodona("orders", "f.cnf", "--max-nodes", "1000", status=3).stdout, "default +unfinished")

    def test_parities_count_as_brute_force_says_in_both_formats(self):
        dice = random.Random(1)
        for _ in range(12):
            parities = [[dice.choice([v, -v]) for v in dice.sample(range(1, 10), dice.randint(1, 9))] for _ in range(3)]
            shown = sorted(dice.sample(range(1, 10), dice.choice([4, 9])))
            words = {tuple(bits[v - 1] for v in shown) for bits in itertools.product([False, True], repeat=9)
                     if (bits[0] or bits[1]) and all(sum(bits[abs(v) - 1] == (v > 0) for v in one) % 2 for one in parities)}
            listed = " ".join(map(str, shown))
            formula = f"p cnf 9 4\nc ind {listed} 0\n1 2 0\n" + "".join(f"x{' '.join(map(str, one))} 0\n" for one in parities)
            program = f"* #variable= 9 #constraint= 1\n* ind {listed} 0\n+1 x1 +1 x2 >= 1;\n" + "".join(
                f"* xor {' '.join(f'x{v}' if v > 0 else f'~x{-v}' for v in one)} 1\n" for one in parities)
            for text in (formula, program):
                self.assertEqual(self.json("solutions", "-", input=text)["count"], str(len(words)), text)

    def test_a_line_that_may_change_the_count_is_honoured_or_refused(self):
        formula = "p cnf 2 1\n1 2 0\n"
        self.assertEqual(self.json("solutions", "-", input=formula + "c MUST MULTIPLY BY 2**70\n")["count"], str(3 * 2 ** 70))
        self.assertEqual(self.json("solutions", "-", input=formula + "c MUST MULTIPLY BY 1/4 0\n")["weighted_count"], "0.75")
        for line in ("c t amc-complex", "c p project 1 0", "cr 1 0", "c ind 1 two 0"):
            self.assertIn("f.cnf:3:", self.refused("solutions", self.write("f.cnf", formula + line)))
        short = self.write("f.cnf", "p cnf 2 5\n1 2 0\n")
        self.assertIn("--ignore-header", self.refused("solutions", short))
        self.assertEqual(self.json("solutions", short, "--ignore-header")["count"], "3")

    def test_dddmp_calls_each_variable_as_the_file_does(self):
        for lines, names in (("c ind 2 3 0\n", "x2 x3"), ("c 1 Wi Fi\nc 2 Wi_Fi\nc 3 GPS\n", "Wi_Fi Wi_Fi_2 GPS")):
            self.dodona("solutions", self.write("f.cnf", f"{lines}p cnf 3 1\n2 3 0\n"), "--dddmp", "f.dddmp")
            self.assertIn(f".orderedvarnames {names}\n", (self.folder / "f.dddmp").read_text())
