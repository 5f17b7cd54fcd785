"""The Python package: in the build folder, and for wheel_test.py as installed."""

import os
import re
import runpy
import signal
import tempfile
import threading
import unittest
from contextlib import chdir, redirect_stdout
from io import StringIO
from itertools import islice
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import scipy.signal
import scipy.sparse

import dodona

ROOT = Path(__file__).resolve().parents[2]
PARTICLE = ROOT / "examples/particle.yaml"
WORDS = ["00000", "00100", "01000", "01100", "01101", "11000", "11100", "11101", "11110", "11111"]  # The paper's.
A = np.array([[0.722468865032875, -0.523371053120237], [0.785056579680355, 0.696300312376864]])
B = np.array([[0], [0.1]])
SETS = {"initial": np.array([[-0.1, 0.1], [-0.8, -0.4]]), "input_set": [(-0.04, 0.04)], "steps": np.int64(15)}


class Package(unittest.TestCase):
    def test_a_path_arrays_sparse_matrices_and_systems_give_the_papers_words(self):
        for result in [dodona.characterize(PARTICLE),
                       dodona.characterize(A=A, B=B, time="discrete", unsafe="x2 >= 0.4", **SETS),
                       dodona.characterize({"A": scipy.sparse.csr_matrix(A), "B": B, "time": "discrete"}, unsafe="x2 >= 0.4", **SETS),
                       dodona.characterize(scipy.signal.StateSpace(A, B, [[0, 1]], [[0]], dt=0.6), unsafe="y1 >= 0.4", **SETS)]:
            self.assertEqual((result.verdict, result.count, result.violating), ("violated", 10, 9))
            self.assertEqual(list(result.words()), WORDS)

    def test_a_continuous_system_is_sampled(self):
        for decay in (scipy.signal.StateSpace([[-1.0]], [[1]], [[1]], [[0]]), SimpleNamespace(A=[[-1]], B=[[1]], dt=0)):
            result = dodona.characterize(decay, dt=0.5, steps=4, initial=[[1, 1]], input_set=[[0, 0]], unsafe="x1 <= 0.3")
            self.assertEqual(result.variables, ["p@3", "p@4"])
            np.testing.assert_allclose(result.execution("11").states[:, 0], np.exp(-0.5 * np.arange(5)))

    def test_options_are_the_flags_and_counts_are_exact(self):
        self.assertEqual(dodona.characterize(PARTICLE, windows="runs").count, 3)
        self.assertEqual(dodona.characterize(PARTICLE, windows=[(0, 9), (10, 15)], order=[2, 1]).variables, ["p@3-5", "p@12-13"])
        tank = dodona.characterize(ROOT / "bench/models/large/tank.yaml", steps=80)
        self.assertEqual(tank.count, 2 ** 76)
        self.assertEqual(list(islice(tank.words(), 2))[1], "0" * 75 + "1")
        self.assertFalse(dodona.characterize(ROOT / "bench/models/stress/particle-50.yaml", steps=150, time_limit=0.5).complete)

    def test_rules_queries_and_executions(self):
        result = dodona.characterize(A=A, B=B, time="discrete", unsafe="x2 >= 0.4", **SETS)
        self.assertIn(("10???", "p@3 needs p@4"), result.rules())
        self.assertEqual(result.query(spec="F[0,5] p -> G[6,15] !p").result.violating, 4)
        self.assertEqual(result.query(match="?11?1").matching, 3)
        [deepest] = result.query(deepest=True).answers
        run = deepest.execution
        np.testing.assert_allclose(run.states[1:], run.states[:-1] @ A.T + run.inputs @ B.T, atol=1e-12)
        self.assertAlmostEqual(deepest.figures["depth"], run.states[:, 1].max() - 0.4)

    def test_a_result_is_saved_loaded_verified_and_shown(self):
        with tempfile.TemporaryDirectory() as folder:
            dodona.characterize(PARTICLE).save(Path(folder) / "r.json", certificates=True)
            loaded = dodona.load(Path(folder) / "r.json")
        self.assertEqual(list(loaded.words(violating=True)), WORDS[1:])
        self.assertTrue(loaded.verify())
        self.assertFalse(dodona.load(ROOT / "tests/data/numbers/pendulum-format-1.json").verify())
        self.assertIn("10 words, 9 violating", str(loaded))
        self.assertRegex(loaded._repr_html_(), '^<iframe [^<]*Oscillating particle[^<]*></iframe>$')

    def test_bad_input_raises_one_type_with_the_programs_message(self):
        for message, call in [("did you mean '--windows'", lambda: dodona.characterize(PARTICLE, window=2)),
                              ("missing.yaml: cannot be read", lambda: dodona.characterize("missing.yaml")),
                              ("NaN", lambda: dodona.characterize(A=A * np.nan, B=B, time="discrete", unsafe="x1 > 0", **SETS)),
                              ("complex", lambda: dodona.characterize(A=A * 1j)),
                              ("not a int", lambda: dodona.characterize(3)),
                              ("no execution has", lambda: dodona.characterize(PARTICLE).execution("10000"))]:
            self.assertRaisesRegex(dodona.InputError, message, call)

    def test_other_threads_run_during_long_work_and_ctrl_c_ends_it(self):
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        self.assertRaises(KeyboardInterrupt, dodona.characterize, ROOT / "bench/models/stress/particle-50.yaml", steps=150)

    def test_the_manuals_samples_run(self):
        with tempfile.TemporaryDirectory() as folder, chdir(folder), redirect_stdout(StringIO()):
            Path("examples").symlink_to(ROOT / "examples")
            for page in (ROOT / "README.md", ROOT / "docs/python.md"):
                samples = re.findall(r"^```python\n(.*?)^```$", page.read_text(), re.M | re.S)
                self.assertTrue(samples)
                exec("".join(samples), {})

    def test_the_example_ends_with_a_gain_that_is_safe(self):
        with redirect_stdout(StringIO()) as printed:
            runpy.run_path(str(ROOT / "examples/tune_gain.py"))
        self.assertRegex(printed.getvalue(), r"(?s)^gain 0.4: violated.*gain 2.0: holds")


if __name__ == "__main__":
    unittest.main()
