"""A policy that would give wrong counts does not compile, and the first error says what to change."""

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

MISTAKES = [
    ("void assign(State sum, dd::Decision d) const { sum += d.value; }", "", "Take it as State&"),
    ("void assign(auto sum, dd::Decision d) const { sum += d.value; }", "", "Take it as State&"),
    (ASSIGN + "bool accepts(State, dd::Decision) const;", "", "Remove its other parameter"),
    (ASSIGN + "private: bool accepts(State) const;", "", "Make it public"),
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
    def errors(self, problems):
        source = "#include <dodona/dd/layered.hpp>\nnamespace dd = dodona::dd;\n" + "".join(
            PROBLEM.format(name=f"Problem{i}", members=members, const=const) for i, (members, const) in enumerate(problems))
        done = subprocess.run([os.environ.get("CXX", "c++"), "-std=c++20", "-fsyntax-only", f"-I{ROOT}/dd/include",
                               f"-I{ROOT}/core/include", self.write("problem.cpp", source)], capture_output=True, text=True)
        return [line for line in done.stderr.splitlines() if "error" in line]

    def test_each_mistake_gives_one_error_with_its_remedy(self):
        errors = self.errors([mistake[:2] for mistake in MISTAKES])
        self.assertEqual(len(errors), len(MISTAKES), errors)
        for error, (_, _, remedy) in zip(errors, MISTAKES):
            self.assertIn(remedy, error)

    def test_unusual_but_sound_policies_compile(self):
        self.assertEqual(self.errors([(members, "") for members in SOUND]), [])
