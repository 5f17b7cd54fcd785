"""Each command, used as a new user would."""

import csv
import json
import shlex
import struct
import subprocess
import zipfile
from unittest import mock
from xml.etree import ElementTree

from support import PARTICLE, PARTICLE_WORDS, ROOT, THERMOSTAT, ProgramTest, particle_word


class Characterize(ProgramTest):
    def test_the_plain_answer_shows_verdict_steps_words_and_sizes(self):
        done = self.dodona("characterize", PARTICLE)
        for part in ("violated", "3-5, 12-13", "10 words, 9 violating", "01101  . # #  .  #", "13 nodes, width 3",
                     "21 nodes, width 7"):
            self.assertIn(part, done.stdout)
        self.assertEqual(done.stderr, "")

    def test_each_witness_replays_in_any_order_even_when_rounded(self):
        result = self.json("characterize", PARTICLE, "--witnesses", "--order", "reverse")
        self.assertEqual(result["order"], [5, 4, 3, 2, 1])
        self.assertEqual(sorted(entry["word"] for entry in result["words"]), PARTICLE_WORDS)
        for entry in json.loads(json.dumps(result["words"]), parse_float=lambda text: round(float(text), 5)):
            self.assertEqual(len(entry["inputs"]), 15)
            self.assertEqual(particle_word(entry), entry["word"])
            self.assertEqual(entry["violates"], "1" in entry["word"])

    def test_a_violation_fails_only_when_asked_to(self):
        self.dodona("characterize", PARTICLE, "--fail-on-violation", status=1)
        self.dodona("characterize", PARTICLE, "--fail-on-violation", "--unsafe", "-y <= -5")

    def test_statistics_add_up_and_each_milp_is_written(self):
        stats = self.json("characterize", PARTICLE, "--equivalence", "farkas", "--no-filters", "--write-milps", "milps",
                          "--milp-format", "mps")["stats"]
        self.assertEqual(len(list((self.folder / "milps").glob("*.mps"))), stats["milp_solves"])
        self.assertGreater(stats["milp_solves"], 0)
        for key in ("pairs", "lps", "milps", "merges", "branch_and_bound_nodes"):
            self.assertEqual(sum(level[key] for level in stats["equivalence"]["levels"]), stats["equivalence"][key])
        self.assertEqual(stats["audit"]["pairs"], stats["merges"] + stats["overturned"])
        self.assertEqual(self.json("characterize", PARTICLE, "--feasibility", "clp")["stats"]["answered_by"]["screen"], 0)

    def test_graphviz_shows_names_as_text(self):
        name = 'a"]; \\N <b>&amp;'
        self.write("m.json", json.dumps({"name": name, "time": "discrete", "steps": 0, "A": 1, "initial": [0, 1],
                                         "propositions": {name: "x1 >= 0.5"}, "spec": f"`{name}`"}))
        self.dodona("characterize", "m.json", "--dot", "m.dot")
        picture = ElementTree.fromstring(subprocess.check_output(["dot", "-Tsvg", self.folder / "m.dot"]))
        texts = {element.text for element in picture.iter("{http://www.w3.org/2000/svg}text")}
        self.assertEqual(texts, {name, name + "@0", "0", "1"})

    def test_paths_list_their_jumps(self):
        result = self.json("characterize", THERMOSTAT, "--paths", "--witnesses")
        self.assertEqual([path["last_step"] for path in result["paths"]], [16] * 38)
        for entry in result["words"]:
            self.assertIn(entry["jumps"], [path["jumps"] for path in result["paths"]])


class Orders(ProgramTest):
    def test_every_order_is_compared_in_each_format(self):
        result = self.json("orders", PARTICLE, "--seeds", "4")
        self.assertEqual([row["name"] for row in result["orders"]],
                         ["default", "middle-first", "reverse"] + ["random"] * 4 + ["sift", "best"])
        sizes = [row["nodes"] for row in result["orders"] if row["name"] in ("default", "middle-first", "random")]
        self.assertAlmostEqual(result["sigma"]["reduced"], 100 * (max(sizes) - min(sizes)) / max(sizes), places=4)
        table = list(csv.DictReader(self.dodona("orders", PARTICLE, "--csv").stdout.splitlines()))
        self.assertEqual((table[1]["unreduced_nodes"], table[1]["nodes"]), ("22", "13"))


class SavedResults(ProgramTest):
    def setUp(self):
        super().setUp()
        model = self.write("gone.yaml", PARTICLE.read_text())
        self.dodona("characterize", model, "-o", "r.json", "--certificates")
        model.unlink()

    def test_another_formula_needs_no_lp_and_prints_the_same_keys(self):
        result = self.json("query", "r.json", "--spec", "F[0,5] p -> G[6,15] !p")
        self.assertEqual((result["violating"], result["stats"]["lp_solves"]), ("4", 0))
        self.assertLessEqual(set(self.json("characterize", PARTICLE)), set(result))
        self.assertIn("does not cover", self.refused("query", "r.json", "--spec", "G[0,16] !p"))

    def test_each_answer_comes_with_an_execution_that_exports(self):
        flags = ["--longest", "--longest-contiguous", "--fewest", "--earliest", "--latest", "--most-excursions",
                 "--deepest", "--most-robust", "--sample", "3", "--always-unsafe"]
        result = self.json("query", "r.json", *flags, "--csv", "runs.csv")
        self.assertEqual(len(result["answers"]), 11)
        self.assertEqual(result["always_unsafe"], [])
        for answer in result["answers"]:
            self.assertEqual(particle_word(answer), answer["word"])
        with open(self.folder / "runs.csv") as file:
            deepest = [float(row["y"]) for row in csv.DictReader(file) if row["answer"] == "deepest"]
        self.assertAlmostEqual(deepest[4], 0.687085, places=6)
        self.assertIn("y = 0.687085 at step 4", self.dodona("query", "r.json", "--deepest").stdout)

    def test_a_pattern_selects_words_and_narrows_other_questions(self):
        answers = self.json("query", "r.json", "--match", "?11?1")["answers"]
        self.assertEqual([answer["word"] for answer in answers], ["01101", "11101", "11111"])
        self.assertEqual(self.json("query", "r.json", "--match", "1????", "--always-unsafe")["always_unsafe"], [3, 4])

    def test_an_edited_file_fails_verification_and_is_refused_elsewhere(self):
        saved = json.loads((self.folder / "r.json").read_text())
        self.write("r.json", json.dumps(saved, indent="\t").encode("utf-16"))
        self.assertIn("Verified", self.dodona("verify", "r.json").stdout)
        saved["certificates"]["lemmas"][0]["ray"][0] *= -1
        self.write("r.json", json.dumps(saved))
        self.assertIn("its ray proves nothing", self.dodona("verify", "r.json", status=1).stdout)
        self.assertIn("is damaged", self.refused("query", "r.json"))

    def test_a_result_without_certificates_says_how_to_get_them(self):
        self.dodona("characterize", PARTICLE, "-o", "r.json")
        self.assertIn("--certificates", self.refused("verify", "r.json"))


class Convert(ProgramTest):
    def test_converted_spaceex_has_the_same_words(self):
        self.dodona("convert", ROOT / "examples/spaceex/heater.xml", "-o", "heater.yaml")
        self.assertEqual(self.words("heater.yaml"), self.words(THERMOSTAT))


class Help(ProgramTest):
    def test_every_example_in_the_help_runs(self):
        self.assertRegex(self.dodona("--version").stdout, r"^dodona \d+\.\d+\.\d+\n$")
        (self.folder / "examples").symlink_to(ROOT / "examples")
        for command in ([], ["characterize"], ["orders"], ["query"], ["verify"], ["report"], ["convert"]):
            examples = [line for line in self.dodona(*command, "--help").stdout.splitlines() if line.startswith("  dodona ")]
            self.assertTrue(examples)
            for line in examples:
                self.dodona(*shlex.split(line)[1:])


class Options(ProgramTest):
    def test_a_flag_that_has_no_effect_draws_a_warning(self):
        formula = self.write("f.cnf", "p cnf 2 1\n1 2 0\n")
        self.assertIn("--dt has no effect", self.dodona("orders", formula, "--dt", "3").stderr)
        self.assertIn("--no-audit has no effect", self.dodona("characterize", PARTICLE, "--no-audit").stderr)
        self.assertEqual(self.dodona("characterize", PARTICLE, "--no-audit", "--equivalence", "farkas").stderr, "")

    def test_advice_from_the_library_names_the_flag(self):
        model = self.write("m.yaml", "{time: continuous, steps: 1, A: [[1]], initial: [[0, 1]], unsafe: x1 >= 2}")
        self.assertIn("or --dt", self.refused("characterize", model))

    def test_an_archive_in_zip64_is_read(self):
        header = "{'descr': '<f8', 'fortran_order': False, 'shape': (1, 1), }".ljust(117) + "\n"
        with mock.patch("zipfile.ZIP64_LIMIT", 0), zipfile.ZipFile(self.folder / "a.npz", "w") as archive:
            archive.writestr("A.npy", b"\x93NUMPY\x01\x00\x76\x00" + header.encode() + struct.pack("<d", 2))
        model = self.write("m.yaml", "{time: discrete, steps: 2, A: a.npz, initial: [[1, 1]], unsafe: x1 >= 3}")
        self.assertEqual(self.json("characterize", model)["variables"], [{"proposition": "p", "step": 2}])
