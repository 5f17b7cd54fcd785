"""What is claimed between the samples, for ever and over ranges."""

import json

from support import ROOT, THERMOSTAT, ProgramTest

RESONANCE = ROOT / "examples/resonance.yaml"  # Its peak is 0.3207 up to t = 10, and 0.3377 in the end.
RANGES = [ROOT / "examples/gain.yaml", "--set", "k=[3.6,4]", "--set", "d=[1.7,2]"]


class Beyond(ProgramTest):
    def test_the_second_look_warns_and_leaves_the_verdict(self):
        result = self.json("characterize", RESONANCE)
        self.assertEqual((result["verdict"], result["between_samples"]), ("holds", "violated"))
        self.assertIn("--dense", result["warnings"][0])
        self.assertEqual(self.json("characterize", RESONANCE, "--unsafe", "x >= 0.33")["between_samples"], "holds")
        self.assertNotIn("between_samples", self.json("characterize", RESONANCE, "--no-between-samples"))

    def test_a_late_violation_between_samples_has_a_finer_and_longer_model(self):
        result = self.json("characterize", RESONANCE, "--dense", "--forever", "--unsafe", "x >= 0.33", "-o", "r.json", "--certificates")
        self.assertEqual([one["step"] for one in result["variables"]], [result["steps"]])
        self.assertTrue(result["dt"] < 1 and result["steps"] * result["dt"] > 10)
        self.assertTrue(self.json("verify", "r.json")["verified"])

    def test_a_saved_proof_verifies_and_does_not_cover_wider_ranges(self):
        self.dodona("characterize", *RANGES, "--dense", "--forever", "-o", "r.json", "--certificates")
        self.assertIn("at all times, for ever, under any input signal, for every k in [3.6, 4]", self.dodona("verify", "r.json").stdout)
        self.assertIn("and no further", self.dodona("query", "r.json", "--spec", "G[0,3] !p").stderr)
        saved = json.loads((self.folder / "r.json").read_text())
        saved["source"] = [line.replace("[1.7, 2]", "[0.7, 3]") for line in saved["source"]]
        saved["claim"]["ranges"][1].update(low=0.7, high=3)
        self.write("r.json", json.dumps(saved))
        self.assertIn("the proof beyond the samples fails", self.dodona("verify", "r.json", status=1).stdout)

    def test_a_stopped_proof_is_unknown(self):
        result = self.json("characterize", *RANGES, "--time-limit", "0", status=3)
        self.assertEqual((result["verdict"], result["claim"]["verdict"]), ("unknown", "unknown"))

    def test_a_hybrid_model_has_no_ranges_and_no_for_ever(self):
        self.assertIn("--forever: does not apply", self.refused("characterize", THERMOSTAT, "--forever"))
