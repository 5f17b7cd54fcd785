"""Bad input exits 2 with the place and the cause, and loses nothing."""

from support import PARTICLE, ProgramTest

MODEL = {"time": "discrete", "steps": "5", "states": "[x, v]", "A": "[[1, 0.1], [0, 1]]", "B": "[0, 1]",
         "initial": "[[0, 1], [0, 1]]", "input_set": "[[-1, 1]]", "unsafe": "x >= 1"}


class BadModels(ProgramTest):
    def message(self, extra="", **changes):
        lines = [f"{key}: {value}\n" for key, value in {**MODEL, **changes}.items() if value is not None]
        self.write("m.yaml", "".join(lines) + extra)
        return self.refused("characterize", "m.yaml")

    def test_each_fault_is_named_with_its_line(self):
        for changes, expected in [
            (dict(B="[[0], [1], [2]]"), "m.yaml:5: B has 3 rows, but there are 2 states"),
            (dict(A="[[1, 0], [0]]"), "m.yaml:4: row 2 of A has 1 entries, but row 1 has 2"),
            (dict(A="[[1, 0]]"), "m.yaml:4: A must be square"),
            (dict(A="[[1, .nan], [0, 1]]"), "m.yaml:4: '.nan' in A is not a finite number"),
            (dict(A="missing.csv"), "m.yaml:4: A: missing.csv: cannot be read"),
            (dict(A="[[1e200, 0], [0, 1]]"), "m.yaml:4: the dynamics overflow at step 2"),
            (dict(time="continuous", dt="1", A="[[1e9, 0], [0, 1]]"), "m.yaml:4: the dynamics overflow at step 1"),
            (dict(initial="[[1, 0], [0, 1]]"), "m.yaml:6: initial is empty"),
            (dict(initial="[0 <= x <= 1, 0 <= v <= 1, x + v >= 3]"), "m.yaml:6: initial is empty"),
            (dict(initial="[0 <= x <= 1, x + v >= 3]"), "m.yaml:6: initial is unbounded in 'v'"),
            (dict(initial="[[0, .inf], [0, 1]]"), "m.yaml:6: initial is unbounded"),
            (dict(initial="{x: 0}"), "m.yaml:6: initial is unbounded in 'v'"),
            (dict(initial="{x: 0, vv: 1}"), "m.yaml:6: unknown name 'vv' in initial; did you mean 'v'?"),
            (dict(initial="[[0,5, 1], [0, 1]]"), "m.yaml:6: an interval of initial is [low, high], but this has 3"),
            (dict(initial="[0, 1]"), "m.yaml:6: initial could be one interval or a point"),
            (dict(initial="x <= 0 | v <= 0"), "m.yaml:6: initial must be convex"),
            (dict(input_set=None), "the key 'input_set' is missing"),
            (dict(stpes="3"), "m.yaml:9: unknown key 'stpes' in the model; did you mean 'steps'?"),
            (dict(extra="steps: 6"), "m.yaml:9: the key 'steps' is repeated; it first stands on line 2"),
            (dict(states="[x, x]"), "m.yaml:3: the name 'x' is used twice"),
            (dict(unsafe="x*v >= 1"), "m.yaml:8: column 2: this is not linear"),
            (dict(unsafe="z >= 1"), "m.yaml:8: column 1: unknown name 'z'"),
            (dict(unsafe="! (x >= 1)"), "m.yaml:8: YAML reads a leading ! as a tag"),
            (dict(unsafe=None, propositions="{p: x >= 1}", spec="!p"), "m.yaml:9: YAML reads a leading ! as a tag"),
            (dict(unsafe=None, propositions="{p: x >= 1}", spec="G[0,6] p"), "m.yaml:9: column 1: the formula reads step 6"),
            (dict(unsafe=None), "the model asks nothing"),
            (dict(time="continous"), "m.yaml:1: time cannot be 'continous'; did you mean 'continuous'?"),
            (dict(time="continuous", dt="0,1"), "m.yaml:9: '0,1' in dt is not a number; write decimals with a point"),
            (dict(dt="3 steps"), "m.yaml:9: '3 steps' in dt is not a number"),
            (dict(A="[[1 ± 0.1, 0], [0, 1]]"), "m.yaml:4: "),
            (dict(steps=None, horizon="20*steps"), "the horizon cannot depend on the last step"),
            (dict(unsafe=None, spec="G[0,0.5 steps] x <= 1"), "write 0.5*steps"),
            (dict(parameters="{k: 1 - 2}"), "m.yaml:9: '1 - 2' in the parameter 'k' could be a range"),
            (dict(steps="2.5"), "m.yaml:2: steps must be a whole number"),
            (dict(format="2"), "m.yaml:9: format 2 is not known here"),
            (dict(A="[[1, 0], [0, 1]"), "not valid YAML"),
            (dict(modes="{a: {}, b: {}}", initial_mode="c"), "m.yaml:10: unknown mode 'c'"),
            (dict(modes="{a: {invariant: u1 <= 0}}"), "m.yaml:9: an invariant may not read an input"),
        ]:
            with self.subTest(changes=changes):
                self.assertIn(expected, self.message(**changes))

    def test_input_past_a_limit_is_refused(self):
        self.assertIn("m.yaml:2: steps is 1000001, above the limit", self.message(steps="1000001"))
        self.assertIn("limit of 200000", self.message(A="{rows: 200001, columns: 200001}"))
        self.assertIn("limit of 200000", self.message(states=str([f"x{i}" for i in range(200001)])))
        self.assertIn("limit of 200", self.message(A="[" * 5000 + "]" * 5000))
        laughs = ", ".join(f"&a{i + 1} [{', '.join([f'*a{i}'] * 9)}]" for i in range(30))
        self.assertIn("aliases expand past the limit", self.message(name=f"[&a0 x, {laughs}]"))
        self.assertIn("inside its own anchor", self.message(name="&a [*a]"))

    def test_what_is_no_model_is_refused(self):
        self.assertIn("cannot be read", self.refused("characterize", "missing.yaml"))
        self.assertIn("is a folder", self.refused("characterize", "."))
        self.assertIn("holds no model", self.refused("characterize", self.write("empty.yaml", "")))
        self.assertIn("is not text", self.refused("characterize", self.write("image.yaml", b"\x89PNG\0\0\0")))


class BadArguments(ProgramTest):
    def test_each_fault_names_its_flag(self):
        for arguments, expected in [
            (["--witneses"], "did you mean '--witnesses'?"),
            (["--equivalence", "farkus"], "--equivalence: cannot be 'farkus'; did you mean 'farkas'?"),
            (["--order", "revers"], "did you mean 'reverse'?"),
            (["--order", "1,2,3"], "lists 3 variables, but there are 5"),
            (["--order", "1,2,3,4,4"], "exactly once"),
            (["--order", "middle-first:6"], "there are 5"),
            (["--steps", "-1"], "--steps: '-1' is not a whole number"),
            (["--steps", "1e9"], "--steps: is above the limit"),
            (["--epsilon", "0"], "--epsilon: must lie between"),
            (["--time-limit", "soon"], "--time-limit: 'soon' is not a number"),
            (["--spec", "G[0,5] !"], "--spec: column 9"),
            (["--certificates"], "requires --output"),
            (["--report", "r.html", "--axes", "x,w"], "--axes: column 1: unknown name 'w'"),
            (["-o", "nowhere/r.json"], "nowhere/r.json: cannot be written"),
        ]:
            with self.subTest(arguments=arguments):
                self.assertIn(expected, self.refused("characterize", PARTICLE, *arguments))
        self.assertIn("did you mean 'characterize'?", self.refused("characterise", PARTICLE))

    def test_no_file_is_lost(self):
        model = self.write("m.yaml", PARTICLE.read_text())
        earlier = self.write("r.json", "earlier")
        self.assertIn("would be overwritten", self.refused("characterize", "m.yaml", "-o", "./m.yaml"))
        self.refused("characterize", "m.yaml", "-o", "r.json", "--order", "1")
        self.assertEqual((model.read_text(), earlier.read_text()), (PARTICLE.read_text(), "earlier"))
