"""Work that would take days ends on request, and keeps what it found."""

import itertools
import json
import os
import pty
import resource
import signal
import subprocess
import time

from support import DODONA, PARTICLE, PLANTS, ROOT, STRESS, ProgramTest, particle_word

ENDLESS = ["characterize", STRESS / "particle-50.yaml", "--steps", "150"]
SANITIZED = b"libasan" in subprocess.run(["ldd", DODONA], capture_output=True).stdout


def catches(pid, number):
    """Whether the process has set a handler for that signal."""
    with open(f"/proc/{pid}/status") as status:
        return any(line.startswith("SigCgt:") and int(line.split()[1], 16) >> (number - 1) & 1 for line in status)


class Limits(ProgramTest):
    def assert_partial(self, result):
        self.assertEqual((result["complete"], result["verdict"]), (False, "violated"))

    def test_a_time_limit_keeps_real_words_under_each_policy(self):
        for policy in ("structural", "farkas", "lockstep", "none"):
            with self.subTest(policy=policy):
                result = self.json(*ENDLESS, "--time-limit", "1", "--witnesses", "--equivalence", policy, status=3)
                self.assert_partial(result)
                self.assertEqual(len(result["words"]), int(result["count"]))
                for entry in result["words"][::50]:
                    self.assertEqual(particle_word(entry, [one["step"] for one in result["variables"]]), entry["word"])

    def test_a_long_run_shows_a_complete_overview_and_keeps_it_when_stopped(self):
        cruise = PLANTS / "cruise.yaml"
        patterns = self.words(cruise, "--windows", "runs")
        endless = ["characterize", cruise, "--equivalence", "farkas", "--no-filters"]
        with subprocess.Popen([DODONA, *endless], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            early = list(itertools.takewhile(lambda line: "--windows auto" not in line, process.stderr))
            process.terminate()
            late = process.communicate(timeout=600)[0].splitlines()
        for lines in (early, late):
            self.assertEqual([line.split()[0] for line in lines if line.rstrip().endswith((" ok", " violates"))], patterns)
        overview = self.json("characterize", cruise, "--max-nodes", "200", status=3)["overview"]
        self.assertEqual(([one["word"] for one in overview["words"]], overview["complete"]), (patterns, True))

    def test_a_node_limit_ends_a_pairwise_policy_before_it_compares_a_pair(self):
        result = self.json(*ENDLESS, "--equivalence", "farkas", "--max-nodes", "2000", status=3)
        self.assertEqual((result["limit"], result["stats"]["milp_solves"]), ("nodes", 0))

    def test_a_node_limit_gives_a_result_that_can_be_saved_and_verified(self):
        self.assert_partial(self.json(*ENDLESS, "--max-nodes", "150", "-o", "r.json", "--certificates", status=3))
        self.assertFalse(self.json("verify", "r.json")["complete"])
        self.assertEqual(self.json("query", "r.json", "--spec", "G[0,2] !p")["verdict"], "holds")  # p can first hold at step 3.
        self.assertEqual(self.json("query", "r.json", "--spec", "G[0,3] !p")["verdict"], "violated")

    def test_a_reach_tree_without_end_is_cut_short(self):
        self.write("m.yaml", """
            {time: discrete, steps: 200, initial: [[0, 1], [0, 1]], initial_mode: a, unsafe: x1 >= 0.9,
             modes: {a: {A: [[0.9, 0.4], [-0.4, 0.9]]}, b: {A: [[1, 0.1], [0, 0.9]]}},
             transitions: [{from: a, to: b}, {from: b, to: a}]}""")
        result = self.json("characterize", "m.yaml", "--time-limit", "0.3", status=3)
        self.assert_partial(result)
        self.assertLess(result["horizon"], 200)

    def test_the_two_bounds_of_a_stopped_run_hold_the_true_count(self):
        for builder in ("walk", "cover"):
            result = self.json("characterize", STRESS / "particle-50.yaml", "--max-nodes", "100", "--builder", builder, status=3)
            self.assertLess(int(result["count"]), 66418)
            self.assertLessEqual(66418, int(result["count_at_most"]))

    def test_a_run_that_outgrows_its_memory_ends_as_an_incomplete_result(self):
        result = self.json(*ENDLESS, "--equivalence", "none", "--memory-limit", "300", status=3)
        self.assert_partial(result)
        self.assertEqual(result["limit"], "memory")

    def test_a_limit_on_data_ends_a_run_before_an_allocation_fails(self):
        def limit_data():
            resource.setrlimit(resource.RLIMIT_DATA, (600 << 20, 600 << 20))
        if SANITIZED:
            self.skipTest("the sanitizer's shadow memory counts as data")
        self.assertEqual(self.json(*ENDLESS, "--equivalence", "none", status=3, preexec_fn=limit_data)["limit"], "memory")

    def test_a_second_signal_ends_a_process_that_cannot_finish(self):
        os.mkfifo(self.folder / "unread")
        terminal, its_end = pty.openpty()
        self.addCleanup(os.close, terminal)
        with subprocess.Popen([DODONA, *ENDLESS, "--dot", self.folder / "unread"], stdout=subprocess.DEVNULL, stderr=its_end) as process:
            os.close(its_end)
            os.read(terminal, 1)
            for _ in range(600):
                process.terminate()
                time.sleep(0.1)
                if process.poll() is not None:
                    break
            process.kill()
        self.assertEqual(process.returncode, -signal.SIGTERM)

    def test_an_early_violation_is_reported_however_long_the_horizon(self):
        self.assert_partial(self.json("characterize", PARTICLE, "--unsafe", "y >= 0", "--steps", "20000", "--time-limit", "1", status=3))

    def test_a_stopped_run_still_writes_a_page_with_an_execution(self):
        self.assert_partial(self.json(*ENDLESS, "--time-limit", "0.3", "--report", "r.html", status=3))
        self.assertRegex((self.folder / "r.html").read_text(), '"violates": *true')

    def test_a_stop_within_one_long_question_keeps_a_violation(self):
        for options in (["--equivalence", "farkas"], ["--builder", "cover", "--feasibility", "clp"]):
            self.assert_partial(self.json("characterize", PARTICLE, "--unsafe", "y >= 0", "--steps", "1500", "--time-limit", "1",
                                          *options, status=3))

    def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_words(self):
        terminal, its_end = pty.openpty()
        self.addCleanup(os.close, terminal)
        with subprocess.Popen([DODONA, *ENDLESS, "--json"], stdout=subprocess.PIPE, stderr=its_end) as process:
            os.close(its_end)
            shown = b""
            while b"nodes" not in shown:
                shown += os.read(terminal, 1000)
            process.send_signal(signal.SIGINT)
            self.assertIn(b"at step 3", shown)
            self.assert_partial(json.loads(process.communicate(timeout=600)[0]))
        self.assertEqual(process.returncode, 130)

    def test_a_run_under_a_node_limit_repeats_exactly(self):
        for options in (["--builder", "cover"], ["--builder", "walk"]):
            runs = [self.json(*ENDLESS, "--max-nodes", "2000", "--threads", "1", *options, status=3) for _ in range(2)]
            for key in ("count", "count_at_most", "nodes", "horizon"):
                self.assertEqual(runs[0][key], runs[1][key])

    def test_a_run_past_its_memory_limit_winds_up_in_little_more(self):
        with subprocess.Popen([DODONA, *map(str, ENDLESS), "--memory-limit", "40"], stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        self.assertEqual(os.waitstatus_to_exitcode(status), 3)
        if not SANITIZED:
            self.assertLess(usage.ru_maxrss, 60 << 10)

    def test_a_search_of_a_saved_result_stops_at_its_time_limit(self):
        self.dodona("characterize", PARTICLE, "-o", "r.json")
        self.assertIn("was stopped", self.dodona("query", "r.json", "--most-robust", "--time-limit", "0", status=3).stderr)

    def test_a_stopped_proof_over_a_range_keeps_the_words_of_its_middle(self):
        ranges = ["--set", "J=[0.0018,0.0022]", "--set", "R=[1.8,2.2]", "--set", "K=[0.0999,0.1001]", "--set", "b=[0.0009,0.0011]"]
        result = self.json("characterize", ROOT / "tests/data/verdicts/stopped-range.yaml", *ranges, "--time-limit", "3", status=3)
        self.assertEqual((result["complete"], result["count"], result["claim"]["verdict"]), (True, "1", "unknown"))

    def test_a_sweep_ends_with_one_message_on_a_signal(self):
        sweep = [DODONA, "sweep", ROOT / "examples/gain.yaml", "--set", "d=0.1:0.001:0.3", "--dt", "0.02", "--threads", "1"]
        with subprocess.Popen(sweep, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
            while not catches(process.pid, signal.SIGTERM):
                time.sleep(0.01)
            process.terminate()
            self.assertEqual(process.communicate(timeout=600)[1], "dodona: warning: the sweep was stopped after 0 of 201 rows\n")
