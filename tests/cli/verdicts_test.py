"""Small models on which a verdict could go wrong in silence. Each file says what is right, and why."""

import itertools
import json
import math

from support import PARTICLE, ROOT, ProgramTest

LOST = ROOT / "tests/data/lost"
VERDICTS = ROOT / "tests/data/verdicts"


class Verdicts(ProgramTest):
    def verified(self, model, *options, status=0):
        result = self.json("characterize", model, *options, "-o", "r.json", "--certificates", status=status)
        self.assertEqual(self.json("verify", "r.json")["faults"], [])
        return result

    def test_no_violation_is_lost_to_rounding_hulls_inputs_gaps_or_crossings(self):
        for name in ("clock-offset", "offset", "hull-cancel", "const-input-vanishes", "wide-input", "crossing-two-guards",
                     "crossing-second-jump"):
            with self.subTest(name):
                self.assertEqual(self.verified(LOST / f"{name}.yaml")["verdict"], "violated")

    def test_what_rests_on_doubt_is_unknown_also_when_it_is_saved(self):
        for name in ("underflow", "unstable-equilibrium"):
            result = self.json("characterize", LOST / f"{name}.yaml", "-o", "r.json", status=3)
            self.assertEqual(result["verdict"], "unknown")
            self.assertEqual(self.json("query", "r.json")["verdict"], "unknown")

    def test_a_violation_needs_an_execution_that_owes_nothing_to_a_tolerance(self):
        model = self.write("m.yaml", "{time: discrete, steps: 0, A: [[1, 0], [0, 1]], unsafe: x1 >= 0.5 & x2 >= 0.5,"
                                     " initial: [x1 >= 0, x2 >= 0, x1 + x2 <= 1]}")
        self.assertEqual(self.verified(model)["verdict"], "violated")
        missed = self.json("characterize", model, "--unsafe", "x1 >= 0.5 & x2 >= 0.5000000001", status=3)
        self.assertEqual(missed["verdict"], "unknown")

    def test_a_gap_hides_no_verdict_from_a_run_or_a_query(self):
        model = self.write("m.yaml", "{time: discrete, steps: 0, A: [[1]], initial: [[0, 1]], spec: '!(p & q)',"
                                     " propositions: {p: x1 > 0.5, q: x1 < 0.500000001}}")
        self.assertEqual(self.json("characterize", model, status=3)["verdict"], "unknown")
        self.assertEqual(self.json("characterize", model, "--spec", "p & q", "-o", "r.json")["verdict"], "violated")
        self.assertEqual(self.json("query", "r.json", "--spec", "!(p & q)")["verdict"], "unknown")
        self.assertEqual(self.json("query", "r.json", "--spec", "p | q")["verdict"], "holds")

    def test_a_late_timer_draws_a_warning_that_names_the_other_rule(self):
        self.assertIn("crossing", " ".join(self.json("characterize", LOST / "timer.yaml")["warnings"]))
        self.assertEqual(self.verified(LOST / "timer.yaml", "--jumps", "crossing")["verdict"], "holds")

    def test_nothing_is_said_that_was_not_found(self):
        self.assertEqual(self.verified(LOST / "forget.yaml")["variables"], [])
        said = self.dodona("characterize", LOST / "unread.yaml").stdout
        self.assertEqual([line[0] for line in said.splitlines() if "can hold" in line], ["p"])
        stopped = self.json("characterize", LOST / "no-upper-bound.yaml", "--max-nodes", "3", status=3)
        self.assertLessEqual(int(stopped["count"]), int(stopped["count_at_most"]))

    def test_forged_results_are_refused(self):
        for name, fault in (("closest", "closest approach"), ("tautology", "witness of 00")):
            self.assertIn(fault, self.json("verify", LOST / f"{name}-forged.json", status=1)["faults"][0])

    def test_verify_says_what_it_has_proved(self):
        self.verified(PARTICLE, "--windows", "runs", "--match", "1?")
        self.assertIn("only of the executions with p@3-5", self.dodona("verify", "r.json").stdout)
        self.verified(ROOT / "examples/braking.yaml", "--unsafe", "gap <= -100")
        self.assertTrue(self.json("verify", "r.json")["closest_confirmed"])

    def test_results_of_format_2_open_and_verify(self):
        paths = sorted((ROOT / "tests/data").glob("*-format-2.json"))
        self.assertEqual(len(paths), 4)
        for path in paths:
            saved, opened = json.loads(path.read_text()), self.json("query", path)
            self.assertEqual((saved["format"], saved["count"], saved["verdict"]), (2, opened["count"], opened["verdict"]))
            self.assertEqual(self.json("verify", path)["faults"], [])

    def test_results_of_format_3_keep_their_meaning(self):
        paths = sorted((ROOT / "tests/data").glob("*-format-3.json"))
        self.assertEqual(len(paths), 5)
        for path in paths:
            with self.subTest(path.name):
                saved, opened = json.loads(path.read_text()), self.json("query", path, "--witnesses", "--deepest")
                self.assertEqual([opened[key] for key in ("count", "violating", "verdict")],
                                 [saved[key] for key in ("count", "violating", "verdict")])
                self.assertEqual(self.json("verify", path)["faults"], [])

    def test_a_claim_that_is_wider_than_its_evidence_is_refused(self):
        for name, fault in (("claim", "between the samples"), ("range", "has ranges"), ("source", "its source")):
            self.assertIn(fault, self.json("verify", VERDICTS / f"{name}-forged.json", status=1)["faults"][0])

    def test_verify_prints_no_bound_and_no_violation_that_it_has_not_checked(self):
        self.assertEqual(self.verified(ROOT / "examples/resonance.yaml")["between_samples"], "violated")
        checked = self.json("verify", "r.json")
        self.assertEqual((checked["between_samples"], checked["between_samples_claim"]["depth_at_least"]), ("unknown", None))

    def test_windows_and_depths_follow_the_side_that_violates(self):
        model = VERDICTS / "stays-below.yaml"
        self.assertEqual(self.verified(model, "--windows", "runs")["count"], "2")
        self.verified(model, "--dt", "0.25")
        [deepest] = self.json("query", "r.json", "--deepest")["answers"]
        self.assertAlmostEqual(deepest["depth"], 0.2515, 4)

    def test_an_execution_that_blocks_never_gets_what_must_happen(self):
        for spec, verdict in (("G x <= 5", "holds"), ("F x >= 1.7", "violated"), ("F !(x < 1.7)", "violated")):
            self.assertEqual(self.verified(VERDICTS / "blocked.yaml", "--set", "k=0.3", "--spec", spec)["verdict"], verdict)
        contested = self.json("characterize", VERDICTS / "blocked.yaml", "--set", "k=0.3", "--spec", "G (x > 1 -> F[0,0] x <= 1)")
        self.assertIn("once an execution blocks", " ".join(contested["warnings"]))

    def test_a_door_that_works_both_ways_strands_no_execution(self):
        self.assertEqual(self.verified(VERDICTS / "stuck.yaml", "--spec", "F[3s,3s] x >= 2.5")["verdict"], "holds")

    def test_a_violation_that_needs_no_fleeting_jump_draws_no_warning(self):
        result = self.json("characterize", VERDICTS / "doorway.yaml", "--unsafe", "mode == back | x >= 1.5")
        self.assertEqual((result["verdict"], result["warnings"]), ("violated", []))

    def test_a_counter_is_exact_or_in_doubt_and_a_clock_of_thirds_meets_its_guard(self):
        counter = "{{time: discrete, steps: 200, A: 1, c: 3, initial: {{x1: {0}000}}, unsafe: x1 > {0}598}}".format
        self.assertEqual(self.verified(self.write("m.yaml", counter(5 * 10 ** 12)))["verdict"], "violated")
        self.assertEqual(self.json("characterize", self.write("m.yaml", counter(5 * 10 ** 14)), status=3)["verdict"], "unknown")
        clock = self.write("m.yaml", "{time: continuous, dt: 0.333333333333, steps: 3, A: 0, c: 1, initial: {x1: 0}, unsafe: x1 == 1}")
        self.assertEqual(self.json("characterize", clock)["verdict"], "violated")

    def test_a_witness_in_dense_time_keeps_within_its_set_for_the_whole_step(self):
        result = self.verified(VERDICTS / "dense-time.yaml", "--dense", "--unsafe", "x >= 0.3", "--windows", "1", "--witnesses")
        self.assertEqual(result["verdict"], "violated")
        for word in result["words"]:
            for step, [u] in enumerate(word["inputs"]):
                self.assertLessEqual(u, math.exp(-3 * (step + 1) * result["dt"]))

    def test_a_signal_that_cannot_be_held_is_judged_as_it_is(self):
        """x is sin(t). Holding each step's first value would take it past 1.1, and holding that of its middle past 1.01."""
        for threshold, verdict in ((0.98, "violated"), (1.01, "holds")):
            self.assertEqual(self.verified(VERDICTS / "signal.yaml", "--dense", "--dt", "0.75", "--unsafe", f"x >= {threshold}")["verdict"],
                             verdict)

    def test_a_long_schedule_gives_the_distance_of_a_plain_sum(self):
        model = self.write("m.yaml", "{time: discrete, steps: 1500, A: 0.999, B: 1, initial: {x1: 0}, parameters: {top: 900},"
                                     " input_set: {u1: [-1, sin(time/50) + time/1000]}, unsafe: x1 >= top}")
        highest = list(itertools.accumulate(range(1500), lambda x, t: 0.999 * x + math.sin(t / 50) + t / 1000, initial=0))
        [row] = self.json("sweep", model, "--set", "top=900")["rows"]
        self.assertAlmostEqual(row["margin"], 900 - max(highest), 8)

    def test_tolerances_and_units_are_read_as_people_type_them(self):
        gain = ROOT / "examples/gain.yaml"
        for text in ("3.8 +- 0.19", "3.8 ± 5%", "3.8+/-0.19"):
            self.assertEqual(self.json("characterize", gain, "--set", f"k={text}", "--set", "d=2")["claim"]["ranges"], {"k": [3.61, 3.99]})
        self.assertEqual(self.json("characterize", gain, "--set", "k=2*2+-1")["parameters"]["k"], 3)
        self.assertEqual(self.json("characterize", gain, "--dt", "0.5 s", "--time-limit", "10min")["dt"], 0.5)
