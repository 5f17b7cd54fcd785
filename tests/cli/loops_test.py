"""Equations, controllers, kinks and kinds of input, against a plain simulation of their text."""

import itertools
import json
import random

import numpy as np
from scipy.linalg import expm
from scipy.optimize import linprog

from support import ROOT, ProgramTest

LOOPS = ROOT / "bench/models/loops"
FUNCTIONS = {"sat": lambda a, low, high: min(max(a, low), high), "relu": lambda a: max(a, 0), "iff": lambda c, a, b: a if c else b,
             "deadzone": lambda a, low, high: a - min(max(a, low), high), "min": min, "max": max, "abs": abs}
CART = """time: continuous
horizon: 2
equations: [x' = v, v' = force + wind]
initial: {x: [0, 1], v: 0}
input_set: {wind: [-0.1, 0.1]}
unsafe: x >= 2
"""


class Loop:
    """A random plant of two states under random code."""

    def __init__(self, dice):
        def number(low, high):
            return round(dice.uniform(low, high), 2)

        self.a = [number(-2, 0), number(-1.5, 0)]
        self.period, self.delay, self.steps = dice.choice([1, 2]), dice.choice([0, 0, 1, 2, 3]), 8
        wanted = f"{number(-3, -0.5)}*x + {number(-2, 0)}*v + memory + 0.3*w"
        self.code = [dice.choice([f"u = sat({wanted}, -0.7, 0.5)", f"u = deadzone({wanted}, -0.2, 0.3)", f"u = {wanted}",
                                  f"u = max({wanted}, -abs(v) - 0.2)", f"u = if(x >= 0.23, {wanted}, relu(v) - 0.1)"]),
                     dice.choice(["memory = memory - 0.2*x", "memory = min(0.5*memory + 0.1*u, 0.05)"])]
        self.threshold = number(-0.4, 0.5)

    def yaml(self):
        return json.dumps({
            "time": "continuous", "dt": 0.4, "steps": self.steps,
            "equations": ["x' = v", f"v' = {self.a[0]}*x + {self.a[1]}*v + u + w"],
            "controller": {"period": f"{self.period} steps", "delay": f"{self.delay} steps", "code": self.code},
            "initial": {"x": [0.2, 1], "v": [-0.3, 0.3]}, "input_set": {"w": [-0.3, 0.3]}, "unsafe": f"x <= {self.threshold}"})

    def positions(self, x, v, winds):
        flow = expm(0.4 * np.array([[0, 1, 0], [*self.a, 1], [0, 0, 0]]))
        names, sent, seen = {"u": 0, "memory": 0}, {}, 0
        for step in range(self.steps + 1):
            yield x
            wind = winds[min(step, len(winds) - 1)]
            if step % self.period == 0:
                names.update(x=x, v=v, w=wind)
                for line in self.code:
                    exec(line.replace("if(", "iff("), dict(FUNCTIONS), names)
                sent[step + self.delay] = names["u"]
            seen = sent.get(step, seen)
            x, v, _ = flow @ [x, v, seen + wind]


def unsafe_steps(result, word):
    return {one["step"] for one, bit in zip(result["variables"], word) if bit == "1"}


class RandomLoops(ProgramTest):
    def test_no_simulated_word_is_missing_and_each_witness_replays(self):
        for seed in range(30):
            dice = random.Random(seed)
            loop = Loop(dice)
            with self.subTest(model=loop.yaml()):
                result = self.json("characterize", self.write("m.yaml", loop.yaml()), "--witnesses", "-o", "r.json", "--certificates")

                def steps_of(x, v, winds):
                    return {step for step, at in enumerate(loop.positions(x, v, winds)) if at <= loop.threshold}

                words = [unsafe_steps(result, entry["word"]) for entry in result["words"]]
                for entry, word in zip(result["words"], words):
                    self.assertEqual(steps_of(*entry["initial"][:2], [row[0] for row in entry["inputs"]]), word)
                for _ in range(60):
                    winds = [dice.choice([-0.3, 0.3, dice.uniform(-0.3, 0.3)]) for _ in range(loop.steps)]
                    self.assertIn(steps_of(dice.uniform(0.2, 1), dice.uniform(-0.3, 0.3), winds), words)
                self.assertTrue(self.json("verify", "r.json")["verified"])

    def test_the_peak_is_the_greatest_over_all_cases_of_the_kinks(self):
        for seed in range(8):
            dice = random.Random(seed)
            a, gain, steps = round(dice.uniform(0.8, 1.3), 2), round(dice.uniform(0.8, 2.4), 2), 4
            peak = -np.inf
            for cases in itertools.product((-1, 0, 1), repeat=steps):
                row, rows = np.eye(steps + 2)[0], []  # Over the start, each wind, and 1.
                one = np.eye(steps + 2)[-1]
                for step, case in enumerate(cases):
                    wanted = -gain * row
                    rows += [wanted - one, -wanted - one] if case == 0 else [one - case * wanted]
                    row = a * row + (wanted if case == 0 else case * one) + np.eye(steps + 2)[1 + step]
                best = linprog(-row, np.array(rows), np.zeros(len(rows)), bounds=[(-2, 1.5)] + [(-0.2, 0.2)] * steps + [(1, 1)])
                peak = max(peak, -best.fun) if best.success else peak
            model = self.write("m.yaml", f"time: discrete\nsteps: {steps}\nequations: [\"x' = {a}*x + sat(-{gain}*x, -1, 1) + w\"]\n"
                                         "initial: {x: [-2, 1.5]}\ninput_set: {w: [-0.2, 0.2]}\n")
            for shift, verdict in ((1e-4, "holds"), (-1e-4, "violated")):
                self.assertEqual(self.json("characterize", model, "--spec", f"G[4,4] x < {peak + shift}")["verdict"], verdict)


class Forms(ProgramTest):
    def words(self, *arguments):
        result = self.json("characterize", *arguments, "--words")
        return result["variables"], [entry["word"] for entry in result["words"]]

    def test_a_converted_loop_has_the_same_words(self):
        for name in ("motor", "network", "stock", "gust"):
            self.dodona("convert", LOOPS / f"{name}.yaml", "-o", "converted.yaml")
            self.assertEqual(self.words("converted.yaml"), self.words(LOOPS / f"{name}.yaml"))

    def test_matrices_take_a_controller_as_equations_do(self):
        text = (LOOPS / "cart.yaml").read_text().replace(
            "equations:\n  - x' = v\n  - v' = force + wind\n",
            "states: [x, v]\ninputs: [wind, force, noise]\nA: [[0, 1], [0, 0]]\nB: [[0, 0, 0], [1, 1, 0]]\n")
        self.assertNotIn("equations", text)
        self.assertEqual(self.words(self.write("m.yaml", text)), self.words(LOOPS / "cart.yaml"))

    def test_a_witness_keeps_to_the_kind_of_its_input(self):
        for entry in self.json("characterize", LOOPS / "gust.yaml", "--witnesses")["words"]:
            wind, bias = np.array(entry["inputs"]).T
            blowing = np.flatnonzero(abs(wind) > 1e-7)
            self.assertLess(np.ptp(bias), 1e-7)
            self.assertTrue(len(blowing) == 0 or np.ptp(blowing) < 3 and np.ptp(wind[blowing]) < 1e-7)

    def test_the_bound_between_samples_is_above_a_fine_simulation(self):
        x, v, peak = 0, 0, 0
        for step in range(8000):
            if step % 1000 == 0:
                force = (1 - x - 0.6321 * v) / 0.3679
            x, v, _ = expm(0.001 * np.array([[0, 1, 0], [0, -1, 1], [0, 0, 0]])) @ [x, v, force]
            peak = max(peak, x)
        for shift, verdict in ((1e-3, "holds"), (-1e-3, "violated")):
            result = self.json("characterize", LOOPS / "ripple.yaml", "--dense", "--windows", "1", "--unsafe", f"x >= {peak + shift}")
            self.assertEqual(result["verdict"], verdict)

    def test_bad_input_gets_its_line_and_its_cause(self):
        np.savez(self.folder / "net.npz", W1=np.ones((3, 2)), b1=np.ones(3), W2=np.ones((1, 4)), b2=np.ones(1))
        many = "\n".join(f"    n{i} = x" for i in range(1001))
        for added, cause in (
                ("controller: {period: 0.1, code: [force = x*v]}", ":7.* not linear"),
                ("controller:\n  period: 0.1\n  code: |\n    a = x\n    force = a + b", ":11.* unknown name 'b'"),
                ("dt: 0.04\ncontroller: {period: 0.1, code: [force = x]}", ":8.* whole multiple of dt"),
                ("controller: {period: 0.1, code: [force = x, v = 0]}", "may not assign 'v'"),
                ("controller: {period: 0.1, code: [force = sat(x, 1, -1)]}", "lower limit"),
                ("networks: {f: net.npz}\ncontroller: {period: 0.1, code: [force = f(x, v)]}", ":7.* W2 has 4 columns"),
                ("controller:\n  period: 0.1\n  code: |\n" + many, "limit of 1000")):
            self.assertRegex(self.refused("characterize", self.write("m.yaml", CART + added)), cause)
        for equations, cause in (("[x' = v, v' = a, a = b + x, b = a]", "algebraic loop: a needs b needs a"),
                                 ("[x' = v, v' = relu(x)]", "only in a controller's code")):
            text = CART.replace("[x' = v, v' = force + wind]", equations) + "dt: 0.1\n"
            self.assertRegex(self.refused("characterize", self.write("m.yaml", text)), cause)
        self.assertRegex(self.refused("characterize", LOOPS / "cart.yaml", "--forever"), "kinks")
