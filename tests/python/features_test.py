"""The Python package beside package_test.py, which stays as it was released."""

import inspect
import json
import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir, redirect_stdout
from io import StringIO
from pathlib import Path
from types import SimpleNamespace

import matplotlib
import numpy as np
import pandas
import scipy.signal
import scipy.sparse

import dodona

matplotlib.use("agg")
ROOT = Path(__file__).resolve().parents[2]
PROGRAM = shutil.which(os.environ.get("DODONA", "dodona"))
PARTICLE = ROOT / "examples/particle.yaml"
GAIN = ROOT / "examples/gain.yaml"
ENDLESS = dict(steps=150)
LONG = ROOT / "bench/models/stress/particle-50.yaml"
GAINS = {"d": [0.4, 0.8, 1.2, 1.6]}
COUNTS = [59, 8, 6, 1]  # Computed independently.


class Keywords(unittest.TestCase):
    def test_they_work_alike_beside_a_path_a_model_and_arrays(self):
        keys = dict(A=np.array([[0, 1], [-4, -0.8]]), initial=np.array([[-1.1, -0.7], [0, 0]]), horizon=np.float32(5),
                    unsafe="x >= 0.4", spec="G !p", dense=np.False_)
        rest = dict(time="continuous", dt=0.25, states=["x", "v"], B=[0, 1], input_set=[[-0.3, 0.3]])
        for result in (dodona.characterize(GAIN, **keys), dodona.characterize(dodona.Model(GAIN), **keys),
                       dodona.characterize(**keys, **rest), dodona.characterize(rest, **keys)):
            self.assertEqual(result.count, 8)

    def test_each_option_of_the_program_is_in_the_signature_and_any_other_is_an_error(self):
        if PROGRAM:
            usage = subprocess.run([PROGRAM, "characterize", "--help"], capture_output=True, text=True).stdout
            flags = {flag.removeprefix("no-").replace("-", "_") for flag in re.findall(r"--([a-z-]+)", usage)}
            self.assertEqual(flags - set(inspect.signature(dodona.characterize).parameters),
                             {"help", "json", "words", "witnesses", "rules", "stats", "paths", "fail_on_violation"})
        for value in (None, False, 1):
            self.assertRaisesRegex(dodona.InputError, "did you mean '--dense'", dodona.characterize, GAIN, dens=value)

    def test_a_false_switch_turns_its_work_off(self):
        def milps(**keywords):
            return dodona.characterize(PARTICLE, equivalence="farkas", **keywords).summary["stats"]["milp_solves"]

        self.assertEqual(milps(filters=True), 0)
        self.assertEqual(milps(filters=np.False_, threads=np.int8(1)), milps(no_filters=True, threads=1))
        self.assertGreater(milps(filters=False), 0)

    def test_large_arrays_are_not_written_as_text(self):
        size = 300
        a = np.full((size, size), 0.5 / size)
        for matrix in (a, scipy.sparse.csc_matrix(a)):
            model = dodona.Model(A=matrix, time="discrete", steps=3, initial=np.ones((size, 2)), unsafe="x1 <= 0.3")
            self.assertLess(len(model._given[1]), 200)
            self.assertEqual(dodona.characterize(pickle.loads(pickle.dumps(model))).variables, ["p@2", "p@3"])

    def test_an_open_result_warns_and_says_so(self):
        with self.assertWarnsRegex(dodona.IncompleteWarning, "incomplete") as caught:
            result = dodona.characterize(LONG, max_nodes=100, **ENDLESS)
        self.assertEqual(caught.filename, __file__)
        self.assertIn("incomplete", repr(result))
        self.assertIn("Incomplete", str(result))

    def test_limits_count_the_call_and_nothing_else(self):
        ballast = np.ones(20_000_000)
        self.assertTrue(dodona.characterize(LONG, steps=56, memory_limit=ballast.nbytes // 2 ** 21).complete)
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            dodona.characterize(LONG, time_limit=0.3, output=Path(folder) / "r.json", certificates=True, **ENDLESS)
        self.assertTrue(any("without certificates" in str(one.message) for one in said))


class Systems(unittest.TestCase):
    def test_signal_labels_are_names_beside_the_numbered_ones(self):
        system = SimpleNamespace(A=[[0, 1], [-4, -0.8]], B=[[0], [1]], C=[[1, 0], [2, 0]], D=[[0], [0]], dt=0,
                                 state_labels=["pos", "vel"], input_labels=["wind"], output_labels=["pos", "twice"])
        for initial, wind, unsafe in (({"pos": [-1.1, -0.7], "vel": 0}, "wind", "twice >= 0.8"),
                                      ({"x1": [-1.1, -0.7], "x2": 0}, "u1", "y1 + x1 >= 0.8")):
            result = dodona.characterize(system, dt=0.25, steps=20, initial=initial, input_set={wind: [-0.3, 0.3]}, unsafe=unsafe)
            self.assertEqual((result.count, result.summary["states"]), (8, ["pos", "vel"]))

    def test_a_transfer_function_is_taken_only_where_its_realisation_does_not_matter(self):
        lag = scipy.signal.TransferFunction([2], [1, 1])
        task = dict(dt=1, steps=3, input_set=[[1, 1]])
        self.assertEqual(dodona.characterize(lag, unsafe="y1 >= 1.8", **task).variables, ["p@3"])  # 2 - 2 exp(-t)
        for depends in (dict(unsafe="x1 >= 1"), dict(unsafe="y1 >= 1", initial=[[0, 1]])):
            self.assertRaisesRegex(dodona.InputError, r"to_ss\(\)", dodona.characterize, lag, **depends, **task)

    def test_labels_work_beside_outputs_of_either_kind(self):
        system = SimpleNamespace(A=[[0, 1], [-4, -0.4]], B=[[0], [1]], C=[[2, 0]], dt=0, state_labels=["pos", "vel"])
        task = dict(dt=0.25, steps=20, initial={"pos": [-1.1, -0.7], "x2": 0}, input_set=[[-0.3, 0.3]])
        for outputs in (["twice"], {"twice": "pos + x1"}):
            self.assertEqual(dodona.characterize(system, outputs=outputs, unsafe="twice + 2*pos >= 1.6", **task).count, COUNTS[0])

    def test_the_labels_of_a_table_name_and_order_its_rows_and_columns(self):
        a = pandas.DataFrame([[1, 0], [-0.4, -4]], index=["pos", "vel"], columns=["vel", "pos"])
        task = dict(time="continuous", dt=0.25, steps=20, A=a, initial=[[-1.1, -0.7], [0, 0]], input_set=[[-0.3, 0.3]])
        self.assertEqual(dodona.characterize(B=pandas.Series({"vel": 1, "pos": 0}), unsafe="pos >= 0.4", **task).count, COUNTS[0])
        with self.assertWarnsRegex(UserWarning, "matched by position"):
            dodona.Model(B=[0, 1], states=["x", "v"], **task)

    def test_a_discrete_system_keeps_its_period_and_a_silent_one_draws_a_warning(self):
        task = dict(initial=[[0, 0]], input_set=[[0, 1]], unsafe="y1 >= 9")
        self.assertEqual(dodona.characterize(scipy.signal.StateSpace(0.5, 1, 1, 0, dt=0.05), horizon=2, **task).summary["steps"], 40)
        with self.assertWarnsRegex(UserWarning, "does not say whether it is discrete"):
            dodona.characterize(SimpleNamespace(A=[[-1]], B=[[1]], C=[[1]]), dt="250ms", horizon="3 steps", **task)

    def test_a_slow_transfer_function_keeps_its_overshoot(self):
        slow = 3600
        peak = scipy.signal.step(([20, 1], np.poly([-1] * 7)), T=np.arange(21))[1].max()
        for system in (scipy.signal.ZerosPolesGain([-1 / (20 * slow)], [-1 / slow] * 7, 20 / slow ** 6),
                       SimpleNamespace(num=[[[20 * slow, 1]]], den=[[slow ** 7.0 * np.poly([-1 / slow] * 7)]], dt=0)):
            verdicts = [dodona.characterize(system, dt=slow, steps=20, input_set=[[1, 1]], unsafe=f"y1 >= {share * peak}",
                                            between_samples=False).verdict for share in (0.9999, 1.0001)]
            self.assertEqual(verdicts, ["violated", "holds"])


class Interpreter(unittest.TestCase):
    def test_every_protocol_of_pickle_works(self):
        result = dodona.characterize(PARTICLE)
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            copy, diagram = pickle.loads(pickle.dumps((result, result.diagram), protocol))
            self.assertEqual((copy.count, diagram.count()), (10, 10))
            self.assertRaises(TypeError, pickle.dumps, result.words(), protocol)

    def test_it_can_leave_while_daemon_threads_compute(self):
        program = f"""if True:
            import itertools, threading, time, dodona
            for job in (lambda: dodona.characterize({str(LONG)!r}, steps=150),
                        lambda: [dodona.characterize({str(PARTICLE)!r}).count for _ in itertools.count()]):
                threading.Thread(target=job, daemon=True).start()
            time.sleep(0.3)"""
        done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr), (0, ""))


class Engine(unittest.TestCase):
    def test_diagrams_are_sets(self):
        result = dodona.characterize(PARTICLE)
        words, early = set(result.words()), result.diagram.matching("?1???")
        fitting = {word for word in words if word[1] == "1"}
        other = result.violating_diagram.reorder([5, 3, 1, 2, 4])
        self.assertEqual([set(one) for one in (early & other, early | other, other - early, early ^ result.diagram)],
                         [fitting, words - {"00000"}, words - fitting - {"00000"}, words - fitting])
        self.assertEqual(((~result.diagram).count(), other.order, result.diagram.unreduced), (22, [5, 3, 1, 2, 4], (21, 7)))
        self.assertEqual(set(result.diagram.sample(300, seed=1)), words)
        self.assertEqual(pickle.loads(pickle.dumps(other.sift())), result.violating_diagram)
        self.assertRaises(dodona.InputError, lambda: early & dodona.characterize(GAIN).diagram)

    def test_problems_and_their_orders(self):
        petersen = dodona.solutions(ROOT / "examples/problems/petersen.col")
        self.assertEqual((petersen.count, petersen.optimum, pickle.loads(pickle.dumps(petersen)).diagram.count()), (76, 4, 76))
        rows = {row.name: row for row in dodona.orders(ROOT / "examples/problems/petersen.col", seeds=1)}
        self.assertEqual(rows["best"].nodes, min(row.nodes for row in rows.values()))
        self.assertEqual(rows["tree"].nodes, petersen.diagram.reorder(rows["tree"].order).nodes)
        first = dodona.orders(PARTICLE)[0]
        self.assertEqual((first.unreduced_nodes, first.unreduced_width, first.nodes, first.width), (21, 7, 13, 3))

    @unittest.skipUnless(PROGRAM, "the program is not installed")
    def test_the_orders_are_the_programs(self):
        for path in (PARTICLE, ROOT / "examples/problems/petersen.col"):
            shown = subprocess.run([PROGRAM, "orders", path, "--json"], capture_output=True, check=True).stdout
            self.assertEqual([(row.name, row.nodes) for row in dodona.orders(path)],
                             [(row["name"], row["nodes"]) for row in json.loads(shown)["orders"]])


class Elsewhere(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def test_a_process_pool_takes_models_and_gives_results(self):
        (self.folder / "B.csv").write_text("0\n1\n")
        (self.folder / "m.yaml").write_text(GAIN.read_text().replace("B: [0, 1]", "B: B.csv"))
        model = dodona.Model(self.folder / "m.yaml")
        shutil.rmtree(self.folder)
        with ProcessPoolExecutor(2) as pool:
            self.assertEqual([row.count for row in dodona.sweep(model, GAINS, executor=pool)], COUNTS)
            self.assertEqual(dodona.orders(PARTICLE, executor=pool)[0].nodes, 13)
            proved = pool.submit(dodona.characterize, model, set={"d": (1.7, 2)}, dense=True).result()
            with self.assertWarns(dodona.IncompleteWarning):
                rows = dodona.sweep(model, {"d": ["1/0", 0.8]}, executor=pool)
            self.assertRaisesRegex(dodona.InputError, "did you mean 'd'", dodona.sweep, model, {"dd": [1]}, executor=pool)
        self.assertEqual([(row.count, row.error is None) for row in rows], [(None, False), (8, True)])
        self.assertTrue(proved.verdict == "holds" and proved.verify())

    def test_dask_loses_no_row_when_a_worker_is_killed(self):
        from distributed import Client, LocalCluster

        values = {"k": np.linspace(3, 5, 8), **GAINS}
        keywords = dict(dt=0.2, equivalence="lockstep")  # So that a row takes a while.
        killed = []

        def kill_one_at_work(client):
            while not killed and client.status == "running":
                for address in [address for address, tasks in client.processing().items() if tasks][:1]:
                    os.kill(pids[address], signal.SIGKILL)
                    killed.append(address)
                time.sleep(0.002)

        with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50,
                          local_directory=str(self.folder)) as cluster, Client(cluster) as client:
            pids = client.run(os.getpid)
            threading.Thread(target=kill_one_at_work, args=[client], daemon=True).start()
            rows = dodona.sweep(GAIN, values, executor=client.get_executor(), **keywords)
        self.assertEqual(len(killed), 1)
        self.assertEqual(rows, dodona.sweep(GAIN, values, **keywords))


class Tutorial(unittest.TestCase):
    def test_it_runs_prints_what_it_shows_and_draws_its_pictures(self):
        page = (ROOT / "docs/tutorial.md").read_text()
        with tempfile.TemporaryDirectory() as folder, chdir(folder), redirect_stdout(StringIO()) as printed:
            exec("".join(re.findall(r"^```python\n(.*?)^```$", page, re.M | re.S)), {})
            self.assertEqual(sorted(os.listdir()), sorted(re.findall(r"\]\((\S+\.svg)\)", page)))
        for shown in re.findall(r"^```text\n(.*?)^```$", page, re.M | re.S):
            self.assertIn(shown, printed.getvalue())

    def test_a_plot_has_the_threshold_and_executions_within_the_band(self):
        ax = dodona.characterize(PARTICLE).plot()
        *executions, threshold = ax.lines
        self.assertEqual((len(executions), threshold.get_ydata()[0], ax.get_ylabel()), (10, 0.4, "y"))
        self.assertAlmostEqual(max(line.get_ydata().max() for line in executions), 0.687085, places=5)

    def test_a_hybrid_proof_is_plotted_as_bounds_in_each_mode(self):
        ax = dodona.characterize(ROOT / "tests/data/events/rebound.yaml", dense=True).plot()
        [band] = ax.collections
        times, heights = np.concatenate([path.vertices for path in band.get_paths()]).T
        self.assertEqual((band.get_label(), round(times.max(), 6), round(heights.max(), 2)), ("bounds in air", 1.2, 1.2))


if __name__ == "__main__":
    unittest.main()
