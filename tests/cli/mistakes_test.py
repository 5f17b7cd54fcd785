"""A policy that would give wrong counts draws an error or a warning that says what to change."""

import os
import subprocess

from support import ROOT, ProgramTest

PROBLEM = """
struct {name} {{
  using State = int;
  std::size_t variable_count() const {{ return 3; }}
  State root() const {{ return 0; }}
  bool feasible(State, dd::Decision) const {{ return true; }}
  {members}
}};
void use({const} {name}& problem) {{ dd::build_layered(problem, problem, dd::EqualStates{{}}); }}
"""
ASSIGN = "void assign(State& sum, dd::Decision d) const { sum += d.value; }"

SUSPECT = [
    ("void assign(State sum, dd::Decision d) const { sum += d.value; }", "", "Take it as State&"),
    ("void assign(auto sum, dd::Decision d) const { sum += d.value; }", "", "Take it as State&"),
    ("void assign(State, dd::Decision) const {}", "", "take const State&"),
    (ASSIGN + "private: bool accepts(State) const;", "", "Make it public"),
]
MISTAKES = [
    (ASSIGN + "bool accepts(State, dd::Decision) const;", "", "Remove its other parameter"),
    (ASSIGN + "bool accepts(State);", "const", "Make accepts const"),
    (ASSIGN + "void learn_order(const dd::Order&);", "const", "must not be const"),
]
SOUND = [
    "void assign(const State&, dd::Decision) const {}",
    "static void assign(const State&, dd::Decision) {}",
    "void assign(auto&& sum, dd::Decision d) const { sum += d.value; }",
    "bool assign(State& sum, dd::Decision d) const { return (sum += d.value) > 0; }",
    ASSIGN + "bool accepts(State);",
    ASSIGN + "bool accepts(const dd::Word&) const;",
]


class Mistakes(ProgramTest):
    def diagnostics(self, problems):
        source = "#include <dodona/dd/layered.hpp>\nnamespace dd = dodona::dd;\n" + "".join(
            PROBLEM.format(name=f"Problem{i}", members=members, const=const) for i, (members, const) in enumerate(problems))
        done = subprocess.run([os.environ.get("CXX", "c++"), "-std=c++20", "-fsyntax-only", f"-I{ROOT}/dd/include",
                               f"-I{ROOT}/core/include", self.write("problem.cpp", source)], capture_output=True, text=True)
        return [line for line in done.stderr.splitlines() if "error" in line or "warning" in line]

    def test_each_mistake_gives_one_error_with_its_remedy(self):
        errors = self.diagnostics([mistake[:2] for mistake in MISTAKES])
        self.assertEqual(len(errors), len(MISTAKES), errors)
        for error, (_, _, remedy) in zip(errors, MISTAKES):
            self.assertRegex(error, "error: .*" + remedy)

    def test_what_a_sound_policy_may_do_too_is_only_a_warning(self):
        warnings = self.diagnostics([suspect[:2] for suspect in SUSPECT])
        self.assertEqual(len(warnings), len(SUSPECT), warnings)
        for warning, (_, _, remedy) in zip(warnings, SUSPECT):
            self.assertRegex(warning, "warning: .*" + remedy)

    def test_unusual_but_sound_policies_compile(self):
        self.assertEqual(self.diagnostics([(members, "") for members in SOUND]), [])
