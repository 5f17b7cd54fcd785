"""The engine from Python, against brute force."""

import itertools
import math
import os
import random
import re
import signal
import tempfile
import unittest
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import dodona

ROOT = Path(__file__).resolve().parents[2]


def all_words(size):
    return ["".join(bits) for bits in itertools.product("01", repeat=size)]


class Knapsack:
    def __init__(self, weights=(5, 4, 6, 3, 7, 2, 1, 8), room=14):
        self.weights, self.room, self.variable_count = weights, room, len(weights)

    def root(self):
        return 0

    def assign(self, load, item, taken):
        load += self.weights[item] * taken
        return load if load <= self.room else None

    def words(self):
        return [word for word in all_words(self.variable_count)
                if sum(weight for weight, bit in zip(self.weights, word) if bit == "1") <= self.room]


class Merging(Knapsack):
    calls = 0

    def isomorphic(self, a, b, remaining):
        self.calls += 1
        return max(a, b) + sum(self.weights[item] for item in remaining) <= self.room


class Problems(unittest.TestCase):
    def test_every_order_and_equivalence_gives_the_same_words(self):
        for problem in (Knapsack(), Merging()):
            for order in (None, "reverse", "sift", "best", [2, 1, 3, 4, 5, 6, 8, 7], lambda count: range(count, 0, -1)):
                self.assertEqual(sorted(dodona.build(problem, order=order)), problem.words())

    def test_accepts_has_the_last_word(self):
        problem = Knapsack((1, 1, 1), 3)
        problem.accepts, problem.variables = lambda load: load == 2, ["a", "b", "c"]
        self.assertEqual(sorted(dodona.build(problem).sets()), [["a", "b"], ["a", "c"], ["b", "c"]])

    def test_an_exception_or_ctrl_c_arrives_unchanged(self):
        mine = KeyError("mine")

        def fail(*_):
            raise mine

        for method in ("root", "assign", "accepts", "isomorphic"):
            problem = Knapsack()
            setattr(problem, method, fail)
            with self.assertRaises(KeyError) as caught:
                dodona.build(problem)
            self.assertIs(caught.exception, mine)
        signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with it ignored.
        problem.assign = lambda *_: os.kill(os.getpid(), signal.SIGINT)
        self.assertRaises(KeyboardInterrupt, dodona.build, problem)

    def test_a_limit_ends_a_build(self):
        endless = Knapsack([2 ** power for power in range(60)], 2 ** 61)
        for limit in ({"max_nodes": 100}, {"time_limit": 0.05}, {"memory_limit": 20}):
            self.assertRaisesRegex(dodona.LimitReached, next(iter(limit)), dodona.build, endless, **limit)
        with self.assertWarns(dodona.IncompleteWarning):
            self.assertEqual({row.error for row in dodona.orders(endless, max_nodes=50)}, {"unfinished"})

    def test_orders_counts_the_calls_of_isomorphic(self):
        problem = Merging()
        rows = dodona.orders(problem, seeds=1, orderings={"mine": [8, 7, 6, 5, 4, 3, 2, 1], "made": lambda count: range(count, 0, -1)})
        self.assertEqual([row.name for row in rows], ["default", "middle-first", "reverse", "random", "sift", "best", "mine", "made"])
        self.assertEqual(sum(row.checks for row in rows), problem.calls)
        self.assertEqual({row.nodes for row in rows[-2:]}, {rows[2].nodes})
        with ProcessPoolExecutor(1) as pool:
            self.assertEqual([row.nodes for row in dodona.orders(Merging(), seeds=1, executor=pool)], [row.nodes for row in rows[:-2]])

    def test_an_ordering_of_ones_own_works_for_files_too(self):
        for name in ("particle.yaml", "problems/ring.cnf"):
            rows = dodona.orders(ROOT / "examples" / name, seeds=0, orderings={"mine": lambda count: range(count, 0, -1)})
            self.assertEqual(rows[-1].order, rows[2].order)

    def test_clauses_in_memory(self):
        self.assertEqual(dodona.solutions(clauses=[[1, -2], [2, 3]]).count, 4)
        self.assertEqual([dodona.solutions(clauses=one).count for one in ([], [[]], [[1], []])], [1, 0, 0])
        found = dodona.solutions(clauses=[[1, -2], [2]], variables=["a", "b", "c"], show=[3, 1])
        self.assertEqual(found.diagram.marginals(), {"a": 2, "c": 1})
        for clauses in ([[1, 0]], [[1.5]], [1]):
            self.assertRaisesRegex(dodona.InputError, "clause 1", dodona.solutions, clauses=clauses)


class Algebra(unittest.TestCase):
    def test_each_operation_agrees_with_its_definition(self):
        names = list("abcde")
        leaves = dodona.variables(names)
        for seed in range(30):
            dice = random.Random(seed)
            picks = [(dice.randrange(5), dice.randrange(5), dice.random() < 0.3) for _ in range(4)]
            least = dice.randrange(6)
            diagram = dodona.at_least(least, [leaves[i] & ~leaves[j] if odd else leaves[i] | leaves[j] for i, j, odd in picks])
            diagram = diagram.reorder("random", seed)
            words = [word for word in all_words(5) if least <= sum(
                word[i] + word[j] == "10" if odd else "1" in word[i] + word[j] for i, j, odd in picks)]
            self.assertEqual(sorted(diagram), words)
            self.assertEqual(sorted(diagram.given({"b": True, "e": 0})), [word for word in words if word[1] + word[4] == "10"])
            self.assertEqual(diagram.marginals(), {name: sum(word[i] == "1" for word in words) for i, name in enumerate(names)})
            chances = [dice.random() for _ in names]
            self.assertAlmostEqual(diagram.probability(dict(zip(names, chances))),
                                   sum(math.prod(p if bit == "1" else 1 - p for p, bit in zip(chances, word)) for word in words))
            below = {word: [one for one in words if all(a <= b for a, b in zip(one, word))] for word in all_words(5)}
            self.assertEqual(sorted(diagram.minimal()), [word for word in words if below[word] == [word]])
            self.assertEqual(sorted(diagram.supersets()), [word for word in below if below[word]])

    def test_a_mistaken_name_or_number_is_refused(self):
        wifi, _ = dodona.variables(["WIFI", "GPS"])
        self.assertRaisesRegex(dodona.InputError, "did you mean 'WIFI'", wifi.given, {"WIFE": True})
        self.assertRaisesRegex(dodona.InputError, "GPS needs a probability", wifi.probability, {"WIFI": 0.5})
        self.assertRaisesRegex(dodona.InputError, "two variables", dodona.variables, ["a", "a"])

    def test_a_diagram_comes_back_from_its_file(self):
        a, b, c = dodona.variables(["a", "b", "c"])
        diagram = (a & ~b | c).reorder([3, 1, 2])
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "f.dddmp"
            diagram.save(path)
            text = path.read_text()
            for encoding in ("utf-8-sig", "utf-16"):
                path.write_text(text, encoding, newline="\r\n")
                self.assertEqual((dodona.load_diagram(path), dodona.load_diagram(path).order), (diagram, [3, 1, 2]))
            path.write_text(text[:-12])
            self.assertRaisesRegex(dodona.InputError, r"f\.dddmp:\d+", dodona.load_diagram, path)


class Manual(unittest.TestCase):
    def test_its_examples_run(self):
        for page in ("docs/python-engine.md", "README.md"):
            with redirect_stdout(StringIO()):
                exec("".join(re.findall(r"^```python\n(.*?)^```$", (ROOT / page).read_text(), re.M | re.S)), {})


if __name__ == "__main__":
    warnings.simplefilter("error")
    unittest.main()
