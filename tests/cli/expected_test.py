"""The paper's table, and other results that were computed independently."""

import hashlib
import json

from support import ROOT, ProgramTest


def cases(name):
    return json.loads((ROOT / f"tests/data/expected/{name}.json").read_text())["cases"]


class ExpectedResults(ProgramTest):
    def check(self, case, *options):
        with self.subTest(model=case["model"], arguments=case["args"], options=options):
            got = self.json("characterize", ROOT / case["model"], "--words", *case["args"], *options)
            words = "".join(sorted(entry["word"] + "\n" for entry in got["words"]))
            got.update(count=int(got["count"]), violating=int(got["violating"]),
                       variables=[f"{one['proposition']}@{one['step']}" for one in got["variables"]],
                       words_sha256=hashlib.sha256(words.encode()).hexdigest(),
                       k=len(got["variables"]), path_count=len(got.get("paths", [])))
            self.assertRegex(" ".join(got["warnings"]), case.get("warning", "^"))
            self.assertEqual({key: got[key] for key in case["expect"]}, case["expect"])

    def test_every_result_is_the_same_for_each_builder_backend_and_number_of_threads(self):
        for name in ("paper", "farkas", "best-order", "linear", "spec", "hybrid", "stress"):
            for case in cases(name):
                self.check(case, "--threads", "1", "--builder", "walk")
                self.check(case, "--threads", "8", "--builder", "cover")
                self.check(case, "--threads", "2", "--feasibility", "clp")

    def test_without_equivalence_the_sizes_are_the_unreduced_ones(self):
        for case in cases("paper") + cases("hybrid"):
            expect = case["expect"]
            expect.update(nodes=expect["unreduced_nodes"], width=expect["unreduced_width"])
            self.check(case, "--equivalence", "none")

    def test_the_milp_needs_no_audit_and_no_final_pass(self):
        for case in cases("farkas"):
            self.check(case, "--no-audit", "--no-final-pass")
            if "--order" not in case["args"]:
                self.check(case, "--no-audit", "--no-final-pass", "--no-filters")

    def test_each_policy_handles_compound_propositions_and_modes(self):
        for case in cases("spec") + cases("hybrid") + cases("linear"):
            self.check(case, "--equivalence", "farkas")
            self.check(case, "--equivalence", "lockstep")

    def test_sifting_is_within_five_percent_of_the_optimum(self):
        optima = cases("best-order")
        sifted = sum(self.json("characterize", ROOT / case["model"], "--order", "sift")["nodes"] for case in optima)
        self.assertLessEqual(sifted, 1.05 * sum(case["expect"]["nodes"] for case in optima))

    def test_hard_numbers_untidy_files_and_jumps_give_the_right_verdict_or_a_cause(self):
        for case in sum(map(cases, ("numbers", "files", "jumps", "language", "verdicts", "typed", "loops")), []):
            if "refusal" in case:
                self.assertRegex(self.refused("characterize", ROOT / case["model"], *case["args"]).split(": ", 2)[2], case["refusal"])
            else:
                self.check(case, "-o", "r.json", "--certificates")
                self.assertTrue(self.json("verify", "r.json")["verified"])

    def test_each_line_of_a_formula_that_changes_the_count_is_honoured(self):
        for case in cases("lines"):
            with self.subTest(model=case["model"]):
                got = self.json("solutions", ROOT / case["model"])
                got["count"] = int(got["count"])
                self.assertRegex(" ".join(got["warnings"]), case.get("warning", "^"))
                self.assertEqual({key: got[key] for key in case["expect"]}, case["expect"])

    def test_a_tank_that_can_overflow_in_any_pattern_is_saved_verified_and_queried(self):
        result = self.json("characterize", ROOT / "bench/models/large/tank.yaml", "-o", "r.json", "--certificates", "--rules")
        self.assertEqual((result["count"], result["rules"]), (str(2 ** 56), []))
        self.assertTrue(self.json("verify", "r.json")["verified"])
        self.assertEqual(self.json("query", "r.json", "--longest")["answers"][0]["word"], "1" * 56)
        self.assertEqual(self.json("query", "r.json", "--windows", "3")["count"], "8")

    def test_cubes_too_wide_for_a_dense_tableau_are_covered(self):
        """An integrator can cross a threshold and be back two steps later, so each window is free."""
        self.write("m.yaml", "{time: discrete, steps: 2400, A: 1, B: 1, initial: [0, 0], input_set: [-1, 1], unsafe: x1 >= 99.5}")
        result = self.json("characterize", "m.yaml", "--windows", "4", "--builder", "cover")
        self.assertEqual((result["count"], result["stats"]["answered_by"]["clp"]), ("16", 0))
        self.assertLess(result["stats"]["cubes"], 16)

    def test_a_converted_model_says_all_that_its_file_does(self):
        for case in cases("jumps") + cases("language"):
            self.dodona("convert", ROOT / case["model"], "-o", "m.yaml")
            self.check({"model": self.folder / "m.yaml", "args": case["args"], "expect": case["expect"]})

    def test_every_saved_result_verifies(self):
        for case in cases("best-order") + cases("spec") + cases("linear") + cases("hybrid"):
            with self.subTest(model=case["model"]):
                self.dodona("characterize", ROOT / case["model"], *case["args"], "-o", "r.json", "--certificates")
                self.assertTrue(self.json("verify", "r.json")["verified"])
