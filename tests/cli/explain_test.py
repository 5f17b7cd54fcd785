"""The verdict before the words, and explanations against --scale and against every subset of sources."""

import itertools
import json
import random

from support import ROOT, ProgramTest

RECOVERY = ROOT / "bench/models/plants/recovery.yaml"


def random_model(dice):
    def side():
        return sorted([round(dice.uniform(-0.6, 0.1), 2), round(dice.uniform(0.15, 0.6), 2)])

    pull = dice.choice(["-0.4*x", "sat(-0.8*x, -0.2, 0.2)"])
    question = dice.choice([{"unsafe": f"x >= {dice.uniform(0.5, 2.5):.2f}"},
                            {"spec": f"G (x >= {dice.uniform(0.3, 1.2):.2f} -> F[0,2] v <= 0)"}])
    return {"time": "discrete", "steps": 6, "equations": ["x' = 0.9*x + 0.5*v + 0.2*a", f"v' = 0.6*v + {pull} + b"],
            "initial": {"x": [0.1, 0.5], "v": side()}, "input_set": {"a": side(), "b": side()}, **question}


def scaled(model, factors):
    def stretched(name, low, high):
        nominal = 0 if low <= 0 <= high else (low + high) / 2
        return [nominal + factors.get(name, 1) * (end - nominal) for end in (low, high)]

    return {**model, **{key: {name: stretched(name, *side) for name, side in model[key].items()} for key in ("initial", "input_set")}}


class Explain(ProgramTest):
    def violates(self, model, *arguments):
        return self.json("characterize", self.write("s.yaml", json.dumps(model)), *arguments)["verdict"] == "violated"

    def test_each_figure_is_where_the_verdict_turns(self):
        for seed in range(12):
            model = random_model(random.Random(seed))
            with self.subTest(model=model):
                found = self.json("explain", self.write("m.yaml", json.dumps(model)))
                self.assertTrue(self.violates(model, "--scale", found["scale"] * 1.002 + 0.002))
                self.assertTrue(found["scale"] < 0.003 or not self.violates(model, "--scale", found["scale"] * 0.998 - 0.002))
                for source in found["sources"]:
                    name, limit = source["name"], source["limit"]
                    self.assertTrue(limit is None or self.violates(scaled(model, {name: limit + 0.002})))
                    self.assertTrue(limit == 0 or not self.violates(scaled(model, {name: 0.99 * (limit or 1000)})))
                names, causes = [source["name"] for source in found["sources"]], []
                self.assertEqual(names, ["x", "v", "a", "b"])
                for subset in (list(one) for size in range(5) for one in itertools.combinations(names, size)):
                    if not any(set(cause) <= set(subset) for cause in causes):
                        causes += [subset] if self.violates(scaled(model, {name: name in subset for name in names})) else []
                self.assertEqual(found["causes"], causes)

    def test_the_figures_are_those_that_were_computed_independently(self):
        for case in json.loads((ROOT / "tests/data/expected/explain.json").read_text())["cases"]:
            found = self.json("explain", ROOT / case["model"], *case["args"])
            for path, wanted in case["expect"].items():
                got = found
                for key in path.split("."):
                    got = got[int(key) if key.isdigit() else key]
                self.assertTrue(wanted["from"] <= got <= wanted["to"] if isinstance(wanted, dict) else got == wanted, (path, got))

    def test_random_runs_fail_as_often_as_the_unsafe_share_of_the_set(self):
        model = {"time": "discrete", "steps": 1, "equations": ["x' = u"], "initial": {"x": 0}, "input_set": {"u": [0, 1]}}
        runs = self.json("explain", self.write("m.yaml", json.dumps(model)), "--unsafe", "x >= 0.75")["random"]
        self.assertAlmostEqual(runs["share"], 0.25, delta=0.04)
        self.assertAlmostEqual(runs["at_most"] - runs["share"], 1.645 * (0.25 * 0.75 / runs["runs"]) ** 0.5, delta=0.003)

    def test_a_sweep_has_the_robustness_of_any_formula_and_the_scale(self):
        model = {"time": "discrete", "steps": 3, "parameters": {"k": 1}, "equations": ["x' = 0.5*x"], "initial": {"x": [-1, "k"]},
                 "spec": "F[0,3] x <= 0.5"}
        rows = self.json("sweep", self.write("m.yaml", json.dumps(model)), "--set", "k=2,8", "--with-scale")["rows"]
        for row, k in zip(rows, (2, 8)):
            self.assertAlmostEqual(row["margin"], 0.5 - k / 8, delta=1e-3)
            self.assertAlmostEqual(row["scale"], 4 / k, delta=2e-3)

    def test_either_spelling_keeps_the_true_inputs_and_the_ranges(self):
        """The input is 0 at every sample, and takes x to 2 between them."""
        model = self.write("m.yaml", json.dumps({
            "time": "continuous", "dt": 1, "horizon": 4, "parameters": {"k": 1}, "equations": ["x' = k*u"], "initial": {"x": [0, 0.1]},
            "input_set": {"u": [0, "sin(pi*time)^2"]}}))
        for question in (["--spec", "G x <= 1"], ["--unsafe", "x > 1"]):
            self.assertEqual(self.json("explain", model, *question)["between_samples"], "violated")
            self.assertEqual(self.json("explain", model, *question, "--dense")["verdict"], "violated")
            self.assertEqual(self.json("explain", model, *question, "--set", "k=[1,2]")["claim"]["ranges"], {"k": [1, 2]})

    def test_compare_says_how_the_depths_differ(self):
        self.dodona("characterize", ROOT / "examples/gain.yaml", "--set", "d=1.6", "-o", "damped.json")
        found = self.json("compare", ROOT / "examples/gain.yaml", "damped.json")
        self.assertEqual((round(found["first_depth"], 3), round(found["second_depth"], 3)), (0.521, -0.028))


class VerdictFirst(ProgramTest):
    def test_the_verdict_alone_is_that_of_all_words(self):
        for seed in range(25):
            dice = random.Random(seed)
            model = random_model(dice)
            spec = dice.choice(["G (x >= {} -> F[0,2] x < 0.6)", "F G[0,1] x <= {}", "(v <= 0.7) U[1,5] (x <= {})", "G F[0,2] x <= {}"])
            arguments = [self.write("m.yaml", json.dumps(model)), "--spec", spec.format(round(dice.uniform(0.3, 1.5), 2))]
            self.assertEqual(self.json("characterize", *arguments, "--verdict-only")["verdict"],
                             self.json("characterize", *arguments)["verdict"])

    def test_a_decided_verdict_verifies_by_its_lemmas(self):
        result = self.json("characterize", RECOVERY, "--verdict-only", "-o", "r.json", "--certificates")
        self.assertEqual((result["verdict"], result["complete"]), ("holds", False))
        self.assertTrue(self.json("verify", "r.json")["verified"])
        self.assertNotIn("0 words", self.dodona("characterize", RECOVERY, "--verdict-only").stdout)
        saved = json.loads((self.folder / "r.json").read_text())
        saved["certificates"]["lemmas"].pop()
        self.write("r.json", json.dumps(saved))
        self.assertIn("excluded by no ray", self.dodona("verify", "r.json", status=1).stdout)
