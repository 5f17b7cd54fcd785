"""Hybrid models and kinks in dense time, against a simulation that detects events."""

import json
import os
import random

import numpy as np
from scipy.integrate import solve_ivp

from support import ROOT, ProgramTest

EVENTS = ROOT / "tests/data/events"
END = 4.0
SEEDS = int(os.environ.get("DODONA_SEEDS", 15))


class Plant:
    """x' = v and v' = -k x - d v + c + u, with other numbers in each mode. The third state is a clock."""

    def __init__(self, dice, kind):
        self.kind = kind
        self.numbers = [(dice.uniform(0.5, 4), dice.uniform(0.1, 1), dice.uniform(-0.5, 0.5)) for _ in range(4)]
        self.face = round(dice.uniform(-0.3, 0.3), 2)
        self.push = dice.choice([0, 0, 0.05])
        self.initial = [[-1.05, -0.95], [0, dice.choice([0, 0.1])]]
        if kind == "grazing":
            self.initial = [[self.face - 0.02, self.face + 0.02], [0, 0]]
            self.numbers = [(k, d, c + 2) for k, d, c in self.numbers]

    def exits(self, mode):
        """For each its target, and the state, side and bound of its guard."""
        if self.kind == "corner":
            return [(mode ^ 1, 0, -1 if mode & 1 else 1, self.face), (mode ^ 2, 2, -1 if mode & 2 else 1, 1.0)]
        if self.kind == "bounce":
            return [(1, 0, 1, self.face)] if mode == 0 else []
        if self.kind == "clock":
            return [(1 - mode, 2, 1, 1.0)]
        return [(1 - mode, 0, -1 if mode else 1, self.face)]

    def model(self, bound):
        modes, transitions = {}, []
        for mode in range(4 if self.kind == "corner" else 2):
            k, d, c = self.numbers[mode]
            stays = []
            for target, state, side, at in self.exits(mode):
                name, (toward, away) = "xvc"[state], (">=", "<=") if side > 0 else ("<=", ">=")
                transitions.append({"from": f"m{mode}", "to": f"m{target}", "guard": f"{name} {toward} {at}"})
                if self.kind == "bounce":
                    transitions[-1].update(urgent=True, reset={"v": "1.3 * v + 0.2"})
                elif self.kind == "clock":
                    transitions[-1].update(reset={"c": "0"})
                    stays.append("c <= 1.1")
                else:
                    stays.append(f"{name} {away} {at}")
            modes[f"m{mode}"] = {"A": [[0, 1, 0], [-k, -d, 0], [0, 0, 0]], "B": [0, 1, 0], "c": [0, c, 1]}
            if stays:
                modes[f"m{mode}"]["invariant"] = " & ".join(stays)
        start = {"m0": f"x <= {self.face}", "m1": f"x >= {self.face}"} if self.kind == "grazing" else "m0"
        return json.dumps({"time": "continuous", "dt": 0.25, "horizon": END, "states": ["x", "v", "c"], "modes": modes,
                           "transitions": transitions, "initial_mode": start, "initial": [*self.initial, [0, 0]],
                           "input_set": [[-self.push, self.push]], "unsafe": f"x >= {bound}"})

    def peak(self, dice):
        """The greatest x of one random execution. Its input pushes along v, which is about the worst."""
        state = [dice.choice([*side, dice.uniform(*side)]) for side in self.initial] + [0]
        mode, time, peak = int(self.kind == "grazing" and state[0] > self.face), 0, state[0]
        while time < END:
            k, d, c = self.numbers[mode]
            late = dice.choice([0, 0.1]) if self.kind == "clock" else 0
            events = [lambda _, y, i=i, side=side, at=at: side * (y[i] - at - late) for _, i, side, at in self.exits(mode)]
            for event in events:
                event.terminal, event.direction = True, 1
            run = solve_ivp(lambda _, y: [y[1], c - k * y[0] - d * y[1] + self.push * np.tanh(20 * y[1]), 1], (time, END), state,
                            events=events, rtol=1e-9, atol=1e-11, dense_output=True)
            peak = max(peak, run.sol(np.linspace(time, run.t[-1], 400))[0].max())
            time, state = run.t[-1], run.y[:, -1].copy()
            if run.status == 1:
                mode = next(one[0] for one, times in zip(self.exits(mode), run.t_events) if len(times))
                state[1] = 1.3 * state[1] + 0.2 if self.kind == "bounce" else state[1]
                state[2] = 0 if self.kind == "clock" else state[2]
        return peak


class Events(ProgramTest):
    def verdict(self, model, *arguments):
        """It is verified, if there is one."""
        done = self.run_dodona("characterize", model, "--dense", *arguments, "-o", "r.json", "--certificates", "--json")
        verdict = json.loads(done.stdout)["verdict"]
        self.assertEqual(done.returncode, 3 if verdict == "unknown" else 0)
        if verdict != "unknown":
            self.assertTrue(self.json("verify", "r.json")["verified"])
        return verdict

    def forged(self, threshold, other):
        """What verify says of the last proof, if the model in its file had another threshold."""
        saved = json.loads((self.folder / "r.json").read_text())
        saved["model"] = [line.replace(threshold, other) for line in saved["model"]]
        return self.dodona("verify", self.write("forged.json", json.dumps(saved)), status=1).stdout

    def test_no_bound_is_below_a_simulated_value(self):
        for seed in range(SEEDS):
            dice = random.Random(seed)
            plant = Plant(dice, ["zones", "grazing", "corner", "bounce", "clock"][seed % 5])
            peak = max(plant.peak(dice) for _ in range(6))
            with self.subTest(seed=seed):
                self.assertNotEqual(self.verdict(self.write("m.yaml", plant.model(peak - 1e-4)), "--time-limit", "3"), "holds")
                self.assertEqual(self.verdict(self.write("m.yaml", plant.model(round(peak + 0.3, 6)))), "holds")
                self.assertIn("reach the unsafe set", self.forged(str(round(peak + 0.3, 6)), str(peak - 1e-4)))

    def test_a_jump_happens_at_its_true_time(self):
        self.assertEqual(self.verdict(EVENTS / "late.yaml"), "violated")
        self.assertEqual(self.verdict(EVENTS / "rebound.yaml"), "holds")
        self.assertEqual(self.verdict(EVENTS / "rebound.yaml", "--spec", "G[0.6s,1.2s] h <= 0.299"), "violated")
        self.assertEqual(self.verdict(EVENTS / "ramp.yaml"), "holds")

    def test_the_second_look_warns_in_either_direction(self):
        for name, sampled, warning in (("late", "holds", "violated between"), ("rebound", "violated", "come from the sampling")):
            result = self.json("characterize", EVENTS / f"{name}.yaml", "--windows", "1")
            self.assertEqual(result["verdict"], sampled)
            self.assertIn(warning, " ".join(result["warnings"]))

    def test_a_loop_with_kinks_is_decided_between_its_samples(self):
        cart = ROOT / "bench/models/loops/cart.yaml"
        self.assertEqual(self.verdict(cart, "--unsafe", "x >= 0.345"), "holds")
        self.assertEqual(self.verdict(cart, "--unsafe", "x >= 0.338", "--windows", "1"), "violated")

    def test_an_input_that_swells_between_the_samples_counts_with_modes_kinks_and_controllers(self):
        """It is at most 0 at every sample, and can take x to 2."""
        plant = {"time": "continuous", "dt": 1, "horizon": 4, "initial": {"x": 0}, "input_set": {"u": [-0.1, "sin(pi*time)^2"]}}
        for form in ({"modes": {"a": {}, "b": {}}, "equations": ["x' = u"], "initial_mode": "a",
                      "transitions": [{"from": "a", "to": "b", "guard": "x >= 0.5", "urgent": True}]},
                     {"equations": ["x' = u + f"], "controller": {"period": 1, "code": ["f = sat(-x, -0.001, 0.001)"]}},
                     {"equations": ["x' = u + f"], "controller": {"period": 1, "code": ["f = -0.001*x"]}}):
            with self.subTest(form=form):
                model = self.write("m.yaml", json.dumps({**plant, **form}))
                self.assertEqual(self.verdict(model, "--spec", "G x <= 1", "--windows", "1"), "violated")
                self.assertEqual(self.verdict(model, "--spec", "G x <= 4.5"), "holds")

    def test_a_controller_is_proved_under_a_gust_that_ends(self):
        """The gust takes x to 1, and could take it to 4 if it lasted."""
        for code in ("f = sat(-x, -0.001, 0.001)", "f = -0.001*x"):
            self.assertEqual(self.verdict(self.write("m.yaml", json.dumps({
                "time": "continuous", "horizon": 4, "equations": ["x' = u + f"], "controller": {"period": 0.5, "code": [code]},
                "initial": {"x": 0}, "unsafe": "x >= 1.2",
                "input_schedule": [{"from": 0, "set": {"u": [0, 1]}}, {"from": "1s", "set": {"u": 0}}]}))), "holds")

    def test_a_constant_input_beside_a_varying_one_stays_constant(self):
        """x rises by the bias until t = 1, and then falls by it. A bias that could turn would take x to 2.2."""
        model = self.write("m.yaml", json.dumps({
            "time": "continuous", "dt": 0.5, "horizon": 2, "initial": {"x": 0, "t": 0}, "initial_mode": "up",
            "modes": {"up": {"equations": ["x' = bias + w", "t' = 1"], "invariant": "t <= 1"},
                      "down": {"equations": ["x' = w - bias", "t' = 1"]}},
            "transitions": [{"from": "up", "to": "down", "guard": "t >= 1"}],
            "input_set": {"bias": [-1, 1], "w": [-0.1, 0.1]}, "input_mode": {"bias": "constant"}}))
        self.assertEqual(self.verdict(model, "--unsafe", "x >= 1.15"), "holds")
        self.assertEqual(self.verdict(model, "--unsafe", "x >= 1.05"), "violated")

    def test_modes_that_switch_freely_are_bounded_from_time_0(self):
        """Decay at either rate, under a push of 1, stays below 1 - 0.5 exp(-t)."""
        model = self.write("m.yaml", json.dumps({
            "time": "continuous", "dt": 0.5, "steps": 4, "initial": {"x": 0.5}, "initial_mode": "a", "input_set": {"u": [0, 1]},
            "modes": {"a": {"equations": ["x' = u - x"]}, "b": {"equations": ["x' = u - 1.1*x"]}},
            "transitions": [{"from": "a", "to": "b"}, {"from": "b", "to": "a"}]}))
        self.assertEqual(self.verdict(model, "--unsafe", "x >= 0.4", "--steps", "0"), "violated")
        self.assertEqual(self.verdict(model, "--unsafe", "x >= 0.93"), "violated")
        self.assertEqual(self.verdict(model, "--unsafe", "x >= 0.96"), "holds")
        self.assertIn("switch freely", self.forged("0.96", "0.93"))

    def test_a_proof_warns_if_every_execution_blocks(self):
        model = self.write("m.yaml", json.dumps({
            "time": "continuous", "dt": 0.1, "horizon": 4, "equations": ["x' = 1"], "initial": {"x": 0}, "initial_mode": "a",
            "modes": {"a": {"invariant": "x <= 1"}, "b": {}}, "transitions": [{"from": "a", "to": "b", "guard": "x >= 2"}],
            "unsafe": "x >= 3"}))
        self.assertIn("blocks by t = 1.0", self.dodona("characterize", model, "--dense").stderr)
        self.assertEqual(self.dodona("characterize", EVENTS / "ramp.yaml", "--dense").stderr, "")

    def test_zeno_behaviour_is_named(self):
        ball = self.write("m.yaml", json.dumps({
            "time": "continuous", "dt": 0.1, "horizon": 5, "initial": {"h": 1, "v": 0},
            "modes": {"fall": {"equations": ["h' = v", "v' = -10"], "invariant": "h >= 0"}}, "unsafe": "h >= 1.5",
            "transitions": [{"from": "fall", "to": "fall", "guard": "h <= 0 & v <= 0", "reset": {"v": "-0.5 * v"}}]}))
        self.assertIn("Zeno", self.dodona("characterize", ball, "--dense", status=3).stdout)

    def test_an_edited_proof_or_execution_is_refused(self):
        for name, fault, edit in (
                ("rebound", "resets", lambda saved: saved["claim"]["cells"][0].update(any_switching=True)),
                ("rebound", "no tree", lambda saved: saved["claim"].update(cells=[{"split": 0, "lower": 0}])),
                ("late", "not allowed", lambda saved: saved["claim"]["execution"]["events"][1].update(time=0.01))):
            self.verdict(EVENTS / f"{name}.yaml")
            saved = json.loads((self.folder / "r.json").read_text())
            edit(saved)
            self.assertIn(fault, self.dodona("verify", self.write("r.json", json.dumps(saved)), status=1).stdout)
