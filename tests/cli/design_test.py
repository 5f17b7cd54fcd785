"""Sweeps and comparisons."""

import csv
import json

from support import ROOT, ProgramTest

GAIN = ROOT / "examples/gain.yaml"


class Sweep(ProgramTest):
    def test_the_rows_have_the_counts_and_margins_that_were_computed_independently(self):
        rows = self.json("sweep", GAIN, "--set", "d=0.4:0.4:1.6")["rows"]
        self.assertEqual([(row["parameters"], row["verdict"], row["count"]) for row in rows],
                         [({"d": 0.4}, "violated", "59"), ({"d": 0.8}, "violated", "8"),
                          ({"d": 1.2}, "violated", "6"), ({"d": 1.6}, "holds", "1")])
        for row, margin in zip(rows, (-0.52116, -0.28028, -0.10354, 0.02752)):
            self.assertAlmostEqual(row["margin"], margin, delta=1e-4)

    def test_the_last_parameter_varies_fastest_and_a_failed_row_loses_no_other(self):
        done = self.dodona("sweep", GAIN, "--set", "k=4,1/0", "--set", "d=0.3:-0.1:0", "--csv", status=3)
        rows = list(csv.DictReader(done.stdout.splitlines()))
        self.assertEqual([(row["k"], row["d"]) for row in rows], [(k, d) for k in ("4", "1/0") for d in ("0.3", "0.2", "0.1", "0")])
        self.assertEqual([("is not a number" in row["error"], row["verdict"]) for row in rows],
                         [(False, "violated")] * 4 + [(True, "unknown")] * 4)

    def test_limits_files_and_listings_are_each_rows_own(self):
        rows = self.json("sweep", GAIN, "--set", "d=0.1,1.2", "--max-nodes", "20", "--words", "-o", "r.json", status=3)["rows"]
        self.assertEqual([row["complete"] for row in rows], [False, True])
        self.assertEqual(len(rows[1]["result"]["words"]), 6)
        self.assertEqual(self.json("query", "r-2.json")["count"], "6")

    def test_bad_values_are_refused(self):
        for values, cause in (("dd=1", "did you mean 'd'"), ("d=1:0:2", "do not lead"), ("d=1:2", "first:step:last"),
                              ("d=0:1e-9:1", "limit"), ("d", "of the form"), ("d=1,,2", "empty")):
            self.assertIn(cause, self.refused("sweep", GAIN, "--set", values))


class Compare(ProgramTest):
    def save(self, name, *options, status=0):
        self.dodona("characterize", GAIN, "-o", name, *options, status=status)
        return name

    def test_more_damping_takes_ways_of_failing_away_and_less_brings_them_back(self):
        tuned = self.save("tuned.json", "--set", "d=0.6")
        found = self.json("compare", GAIN, tuned, "--fail-on-new")
        self.assertEqual((found["both"], found["only_first"], found["only_second"]), ("23", "36", "0"))
        self.assertEqual(found["failing"], {"both": "22", "only_first": "36", "only_second": "0"})
        self.assertIn("By common windows", self.dodona("compare", GAIN, tuned).stdout)
        back = self.json("compare", tuned, GAIN, "--fail-on-new", status=1)
        self.assertIn(back["witness"]["own_word"], self.words(GAIN))

    def test_results_by_different_windows_are_matched_by_the_coarser(self):
        found = self.json("compare", self.save("runs.json", "--windows", "runs"), GAIN)
        self.assertEqual((len(found["variables"]), found["only_first"], found["only_second"]), (2, "0", "0"))

    def test_other_sampling_times_are_refused_and_an_incomplete_side_is_named(self):
        self.assertIn("sampling times differ", self.refused("compare", GAIN, self.save("fine.json", "--dt", "0.5")))
        done = self.dodona("compare", GAIN, self.save("cut.json", "--max-nodes", "20", status=3), "--json", status=3)
        self.assertIn("the second result is incomplete", done.stderr)
        self.assertFalse(json.loads(done.stdout)["complete"])

    def test_a_sweep_reads_its_model_once_so_a_pipe_will_do(self):
        rows = self.json("sweep", "/dev/stdin", "--set", "d=0.4,0.8,1.2", input=(ROOT / "examples/gain.yaml").read_text())["rows"]
        self.assertEqual([row["count"] for row in rows], ["59", "8", "6"])
