"""The report, in a real browser."""

import csv
import json
import os
import shlex
import unittest
from xml.etree import ElementTree

from browser import CHROMIUM, Browser
from support import PARTICLE, PARTICLE_WORDS, PLANTS, ROOT, STRESS, THERMOSTAT, ProgramTest, particle_word

GAIN = ROOT / "examples/gain.yaml"


@unittest.skipIf(not CHROMIUM and "CONDA_PREFIX" in os.environ, "conda-forge has no Chromium")
class Report(ProgramTest):
    def setUp(self):
        super().setUp()
        self.browser = Browser(self.folder / "profile")
        self.addCleanup(self.browser.close)

    def tearDown(self):
        self.assertEqual(self.browser.complaints(), [])

    def show(self, model, *options, status=0):
        self.dodona("characterize", model, "--report", "r.html", *options, status=status)
        self.browser.open(self.folder / "r.html")

    def text(self, selector):
        return self.browser.evaluate(f"document.querySelector('{selector}').textContent")

    def listed(self):
        return self.browser.evaluate("[...document.querySelectorAll('#words tbody tr')].map((row) => row.dataset.word)")

    def test_a_click_lights_up_the_execution_and_its_path_and_downloads_it(self):
        self.show(PARTICLE)
        self.assertIn("9 distinct ways", self.text("#verdict"))
        self.browser.click('[data-word="01101"]')
        self.assertEqual(self.text("#chosen-word"), "01101")
        self.assertEqual(self.browser.evaluate("document.querySelectorAll('#time-card .chosen circle').length"), 3)
        solid = "[...document.querySelectorAll('#diagram-card .chosen path')].map((edge) => +!edge.hasAttribute('stroke-dasharray'))"
        self.assertEqual(self.browser.evaluate(solid), [0, 1, 1, 0, 1])

        self.browser.download("#execution button", self.folder)
        with open(self.folder / "execution.csv") as file:
            rows = list(csv.DictReader(file))
        execution = {"initial": [float(rows[0][name]) for name in "xyz"], "inputs": [[float(row["u1"])] for row in rows[:-1]]}
        self.assertEqual(particle_word(execution), "01101")
        self.browser.download("#time-card button", self.folder)
        self.assertEqual(ElementTree.parse(self.folder / "time-1.svg").getroot().tag, "{http://www.w3.org/2000/svg}svg")

    def test_words_are_filtered_sorted_and_chosen_from_the_keyboard(self):
        self.show(PARTICLE)
        self.assertEqual(self.listed(), PARTICLE_WORDS)
        self.browser.click("#pattern")
        self.browser.call("Input.insertText", text="?11?1")
        self.assertEqual(self.listed(), ["01101", "11101", "11111"])
        for key, code in [("Tab", 9), ("ArrowDown", 40), ("Tab", 9), ("End", 35)]:
            self.browser.call("Input.dispatchKeyEvent", type="keyDown", key=key, windowsVirtualKeyCode=code)
        self.assertEqual(self.listed(), ["11111", "11101", "01101"])
        self.assertEqual(self.text("#chosen-word"), "01101")

    def test_a_large_result_stays_small_and_says_that_it_is_a_sample(self):
        self.show(STRESS / "particle-50.yaml")
        self.assertLess((self.folder / "r.html").stat().st_size, 5_000_000)
        self.assertIn("Of 66,418 words, 300 are listed: the extremes and a uniform sample", self.text("#words-note"))

    def test_a_window_word_narrows_the_list_and_the_plots(self):
        self.show(STRESS / "particle-30.yaml")
        drawn = "document.querySelectorAll('#time-card .witnesses path:not([display=none])').length"
        everything = self.listed()
        self.assertIn(" needs ", self.text("#rules"))
        self.browser.click("#overview tbody tr")
        self.assertEqual(self.listed(), ["0" * len(everything[0])])
        self.assertEqual(self.browser.evaluate(drawn), 1)
        self.browser.click("#overview tbody tr")
        self.assertEqual((self.listed(), self.browser.evaluate(drawn)), (everything, len(everything)))

    def test_a_stopped_run_shows_every_window_word(self):
        self.show(PLANTS / "cruise.yaml", "--max-nodes", "200", status=3)
        rows = "[...document.querySelectorAll('#overview tbody tr')].map((row) => row.dataset.windowWord)"
        self.assertEqual(self.browser.evaluate(rows), ["000", "010", "100", "101"])
        self.assertIn("depth0.80.2", self.text("#overview thead"))
        self.browser.click("#overview tbody tr:last-child")

    def test_a_tall_diagram_is_folded_and_like_rules_share_a_line(self):
        self.show(PLANTS / "overshoot.yaml")
        self.assertEqual(self.text("#rules").count("always holds"), 1)
        height = "document.querySelector('#diagram-card svg').getBoundingClientRect().height"
        folded = self.browser.evaluate(height)
        self.browser.click("#unfold")
        self.assertGreater(self.browser.evaluate(height), 4 * folded)

    def test_a_sweep_marks_where_the_verdict_turns(self):
        count = "document.querySelectorAll('#margin-card {}').length".format
        self.dodona("sweep", ROOT / "examples/gain.yaml", "--set", "d=2,0.4:0.4:1.6", "--report", "r.html")
        self.browser.open(self.folder / "r.html")
        self.assertEqual([self.browser.evaluate(count(shape)) for shape in ("circle", ".turn")], [5, 1])
        self.assertIn("Nothing is claimed between", self.text("header"))
        self.dodona("sweep", ROOT / "examples/gain.yaml", "--set", "k=4,4.1", "--set", "d=1,2,3", "--report", "r.html")
        self.browser.open(self.folder / "r.html")
        self.assertEqual([self.browser.evaluate(count(shape)) for shape in (".cell", ".turn")], [6, 2])

    def test_the_band_between_the_samples_shows_a_swing_that_they_miss(self):
        self.show(ROOT / "examples/resonance.yaml")
        self.assertIn("Between the samples it is violated", self.text(".claim"))
        band = self.browser.evaluate("JSON.parse(document.getElementById('data').textContent).quantities[0].dense_band")
        self.assertAlmostEqual(max(high for _, high in band), 0.3207, delta=0.01)
        self.assertGreater(self.browser.evaluate("document.querySelector('#time-card .dense').getBBox().height"), 200)

    def test_a_result_by_windows_names_them(self):
        self.show(PARTICLE, "--windows", "runs")
        self.assertEqual(self.listed(), ["00", "10", "11"])
        self.assertIn("p@12–13", self.text("#diagram-card"))
        self.assertIn("within steps 3–5, 12–13", self.text("#propositions"))

    def test_a_saved_hybrid_result_shows_its_paths(self):
        self.dodona("characterize", THERMOSTAT, "-o", "r.json")
        self.dodona("report", "r.json", "-o", "r.html")
        self.browser.open(self.folder / "r.html")
        self.assertIn("38 paths", self.text("#paths-card"))
        self.assertIn("heating → cooling", self.text("#execution"))

    def test_corner_cases_draw_without_complaint(self):
        for model in [*(ROOT / "tests/data/cases").glob("*.yaml"), *(ROOT / "examples").glob("*.yaml")]:
            with self.subTest(model=model.name):
                self.show(model)
                self.assertTrue(self.listed())
                self.assertEqual(self.browser.complaints(), [])
        self.show(STRESS / "particle-30.yaml", "--max-nodes", "20", status=3)
        self.assertIn("Incomplete", self.text("#coverage"))

    def test_names_stay_text(self):
        name = '</script><img src=x onerror="console.log(1)"><!-- /*DATA*/'
        self.show(self.write("m.json", json.dumps({
            "name": name, "time": "discrete", "steps": 1, "states": [name, "=1+1"], "modes": {name: {"A": "1 0; 0 1"}},
            "transitions": [{"from": name, "to": name}], "initial": {"others": [0, 1]},
            "propositions": {name: f"`{name}` >= 0.5"}, "spec": f"`{name}`"})))
        self.assertEqual(self.text("#title"), name)
        self.assertEqual(self.browser.evaluate("document.images.length"), 0)
        self.browser.download("#execution button", self.folder)
        self.assertIn('"\'=1+1"', (self.folder / "execution.csv").read_text())

    def count(self, selector):
        return self.browser.evaluate(f"document.querySelectorAll({json.dumps(selector)}).length")

    def sweep(self, *options):
        self.dodona("sweep", GAIN, *options, "--report", "r.html")
        self.browser.open(self.folder / "r.html")

    def test_the_head_says_exactly_what_was_checked(self):
        self.show(GAIN, "--set", "d=1.6")
        self.assertIn("d = 1.6", self.text("header"))
        self.show(ROOT / "tests/data/language/gain.yaml", "--set", "k=[4,8]", "--set", "d=2")
        self.assertIn("x >= 0.6, where k = 6", self.text("#propositions"))
        self.show(ROOT / "examples/resonance.yaml")
        self.assertEqual(self.text("#verdict strong"), "Holds only at the samples.")
        self.show(PARTICLE, "--windows", "runs")
        self.assertIn("3 window words", self.text("#verdict"))

    def test_a_sweep_names_its_best_row_sorts_and_gives_a_command_that_works(self):
        self.sweep("--set", "d=2,0.4,1.2", "--steps", "16")
        self.assertIn("The best is d = 2,", self.text("#verdict"))
        self.assertIn("G[0,16] !p", self.text("#coverage"))
        self.browser.click("#rows th")
        self.browser.click("#rows tbody tr")
        row = self.json(*shlex.split(self.text("#command"))[1:])
        self.assertEqual((row["parameters"]["d"], row["steps"]), (0.4, 16))
        self.assertEqual(self.count('#rows [tabindex="0"]'), 1)

    def test_a_sweep_shows_no_bound_as_a_value_and_no_failure_as_holding(self):
        self.sweep("--set", "d=1.6,1.62", "--dense")
        self.assertEqual((self.count("#margin-card .bound"), self.count("#margin-card circle")), (2, 0))
        self.assertNotIn("The best is", self.text("#verdict"))
        self.sweep("--set", "d=0.8,2", "--dt", "2.5")
        self.assertIn("holds for 1, holds only at the samples for 1", self.text("#verdict"))

    def test_each_row_of_a_stopped_overview_has_its_own_execution(self):
        self.show(PLANTS / "cruise.yaml", "--max-nodes", "200", status=3)
        shown = []
        for row in range(1, 5):
            self.browser.click(f"#overview tbody tr:nth-child({row})")
            shown.append(self.browser.evaluate("document.querySelector('#words [aria-selected=true]').dataset.word"))
        self.assertEqual((len(set(shown)), set(shown[0])), (4, {"0"}))

    def test_nothing_stale_remains_when_nothing_matches(self):
        self.show(PARTICLE)
        self.browser.click("#pattern")
        self.browser.call("Input.insertText", text="10")
        self.assertEqual((self.count(".chosen *"), self.count("#chosen-word")), (0, 0))

    def test_the_csv_is_that_of_query(self):
        self.show(THERMOSTAT, "-o", "r.json")
        word = self.listed()[0]
        self.browser.click(f'[data-word="{word}"]')
        self.browser.download("#execution button", self.folder)
        self.dodona("query", "r.json", "--match", word, "--csv", "query.csv")
        self.assertEqual((self.folder / "execution.csv").read_text(), (self.folder / "query.csv").read_text())

    def test_a_path_that_is_not_listed_is_not_called_bold(self):
        self.show(THERMOSTAT, "--steps", "32")
        for row in ("first", "last"):
            self.browser.click(f"#words tbody tr:{row}-child")
            self.assertEqual("in bold" in self.text("#paths-card .note"), self.count('#paths-card tr[style*="bold"]') == 1)

    def test_huge_counts_and_wide_words_are_in_view_and_a_folded_diagram_is_saved_whole(self):
        self.show(self.write("m.yaml", "{time: discrete, steps: 1100, A: 0.8, B: 1, initial: [0, 0.1], input_set: [-1, 1], "
                                       "unsafe: x1 >= 3}"))
        self.assertIn(f"e{len(str(2 ** 1096)) - 1} words", self.text("#verdict"))
        self.assertTrue(self.browser.evaluate("(({ scrollWidth, clientWidth }) => scrollWidth <= clientWidth)(byId('words-scroll'))"))
        self.browser.download("#diagram-card figcaption button", self.folder)
        self.assertGreater(float(ElementTree.parse(self.folder / "diagram.svg").getroot().get("height")), 7000)

    def test_a_narrow_dark_screen_can_read_the_plots(self):
        self.browser.call("Emulation.setDeviceMetricsOverride", width=390, height=800, deviceScaleFactor=1, mobile=True)
        self.browser.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": "dark"}])
        self.show(ROOT / "examples/cart.yaml")
        self.assertGreater(self.browser.evaluate("document.querySelector('#time-card text').getBoundingClientRect().height"), 11)
        self.assertEqual(self.browser.evaluate("getComputedStyle(document.body).backgroundColor"), "rgb(14, 14, 14)")
        self.assertEqual(self.count("#time-card .limit"), 2)

    def test_an_explanation_and_a_hybrid_proof_have_their_parts(self):
        self.dodona("explain", GAIN, "--report", "r.html")
        self.browser.open(self.folder / "r.html")
        self.assertEqual(self.count("#explanation-card meter"), 2)
        self.show(ROOT / "tests/data/events/ramp.yaml", "--dense")
        self.assertGreater(self.count("#time-card .dense"), 1)

    def test_a_hybrid_violation_is_marked_at_its_true_times(self):
        self.show(ROOT / "tests/data/events/late.yaml", "--dense")
        jump, unsafe, band = self.browser.evaluate(
            "['.moment', '.dense'].flatMap((kind) => [...document.querySelectorAll(kind)]).map((one) => "
            "(({ x, width }) => ({ x, width }))(one.getBBox()))")
        self.assertEqual([round((one["x"] - band["x"]) / band["width"], 2) for one in (jump, unsafe)], [0.45, 0.55])

    def test_a_band_that_is_only_a_bound_and_words_that_are_not_listed_are_called_so(self):
        self.show(ROOT / "examples/cart.yaml")
        self.assertNotIn("reachable", self.text("#time-card"))
        self.show(PLANTS / "recovery.yaml", "--verdict-only")
        self.assertIn("reachable", self.text("#time-card"))
        self.assertIn("not listed", self.text("#coverage"))
