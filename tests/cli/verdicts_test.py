"""Small models on which a verdict could go wrong in silence. Each file says what is right, and why."""

import json

from support import PARTICLE, ROOT, ProgramTest

LOST = ROOT / "tests/data/lost"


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
        self.assertRegex(self.dodona("characterize", LOST / "unread.yaml").stdout, r"q \(.*\) is not read")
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
