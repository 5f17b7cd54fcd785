"""Features that answer the same question must agree, on seeded random plants."""

import json
import random
import subprocess

from support import DODONA, ProgramTest


def plant(seed):
    """A spring with a gust, and perhaps a wall at which executions block. Its threshold is near its peak."""
    dice = random.Random(seed)
    start = round(dice.uniform(-1, -0.5), 2)
    model = {
        "time": "continuous", "dt": 0.5, "horizon": dice.choice([3, 3.3]), "parameters": {"k": round(dice.uniform(1, 4), 1)},
        "states": ["x", "v"], "A": [[0, 1], ["-k", round(dice.uniform(-2, -0.5), 1)]], "B": [0, 1],
        "initial": {"x": [start, round(start + 0.2, 2)], "v": 0},
        "input_schedule": [{"from": 0, "set": {"u1": [-0.3, 0.3]}},
                           {"from": dice.choice(["1s", "1.25s"]), "set": {"u1": [-0.1, dice.choice([0.2, "0.4*exp(-time)"])]}}]}
    if dice.random() < 0.4:
        model["modes"] = {"free": {"invariant": f"v <= {dice.uniform(0.5, 1):.2f}"}}
    return model, round(dice.uniform(0.1, 0.7), 3)


class Agreement(ProgramTest):
    def result(self, model, *options):
        """Saved as r.json, which must verify."""
        path = self.write("m.json", json.dumps(model))
        done = subprocess.run([DODONA, "characterize", path, "--json", "--words", "-o", "r.json", "--certificates", *options],
                              capture_output=True, text=True, cwd=self.folder)
        self.assertIn(done.returncode, (0, 3), done.stderr)
        self.assertEqual(self.json("verify", "r.json")["faults"], [])
        return json.loads(done.stdout)

    def answers(self):
        found = self.json("query", "r.json", "--deepest", "--longest", "--earliest", "--always-unsafe")
        return found["always_unsafe"], [round(one.get("depth", one.get("step", 0)), 6) for one in found["answers"]]

    def spellings_agree(self, model, limit):
        seen = []
        for question in ({"unsafe": f"x > {limit}"}, {"spec": f"G x <= {limit}"}, {"spec": f"!F !({limit} >= x)"},
                         {"propositions": {"low": f"x <= {limit}"}, "spec": "always low"}):
            plain = self.result({**model, **question})
            answers = self.answers()
            joined = self.json("query", "r.json", "--windows", "runs", "--words")
            windows = self.result({**model, **question}, "--windows", "runs")
            self.assertEqual((joined["variables"], joined["words"]), (windows["variables"], windows["words"]))
            self.assertEqual(windows["verdict"], plain["verdict"])
            seen.append((plain["verdict"], plain["count"], plain["violating"], plain.get("between_samples"), answers, windows["words"]))
        self.assertEqual(seen[1:], seen[:-1])
        return plain

    def shifted_origin_agrees(self, model, limit, plain):
        shifted = {**model, "c": [0, "100*k"], "initial": {"x": [f"100 + {end}" for end in model["initial"]["x"]], "v": 0},
                   "spec": f"G x <= 100 + {limit}"}
        self.assertEqual(self.result(shifted)["words"], plain["words"])

    def range_agrees_with_its_values(self, model):
        k = model["parameters"]["k"]
        whole = self.result(model, "--set", f"k={k} +- 5%", "--windows", "1", "--no-between-samples")
        values = [whole["parameters"]["k"]] if whole["verdict"] == "violated" else [k * 0.95, k * 0.98, k * 1.02, k * 1.05]
        for value in values if whole["verdict"] != "unknown" else []:
            self.assertEqual(self.result(model, "--set", f"k={value}", "--windows", "1")["verdict"], whole["verdict"])
        return whole["verdict"]

    def dense_time_agrees_with_fine_samples(self, model):
        verdict = self.result(model, "--dense", "--windows", "1")["verdict"]
        [fine] = self.json("sweep", "m.json", "--set", f"k={model['parameters']['k']}", "--dt", "2.5ms", "--windows", "1",
                           "--no-between-samples")["rows"]
        if abs(fine["margin"]) > 0.002:
            self.assertEqual(verdict, fine["verdict"])
        return verdict

    def test_spellings_ranges_dense_time_windows_and_origins_agree_and_verify(self):
        verdicts = set()
        for seed in range(12):
            model, limit = plant(seed)
            with self.subTest(seed=seed):
                plain = self.spellings_agree(model, limit)
                self.shifted_origin_agrees(model, limit, plain)
                asked = {**model, "spec": f"G x <= {limit}"}
                verdicts.add(("range", self.range_agrees_with_its_values(asked)))
                if "modes" not in model:
                    verdicts.add(("dense", self.dense_time_agrees_with_fine_samples(asked)))
        self.assertLessEqual({(kind, verdict) for kind in ("range", "dense") for verdict in ("holds", "violated")}, verdicts)
