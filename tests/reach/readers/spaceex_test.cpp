#include <fmt/format.h>

#include <dodona/text/decode.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

/// One component with the variables x, t, u, y and the constant k.
struct SpaceExSource {
  std::string invariant = "-1 <= u <= 1";
  std::string flow = "x' == -x + u & t' == 1";
  std::string more{};
  std::string config =
      "initially = \"x == 0 & t == 0\"\nforbidden = x >= 0.5\nsampling-time = 0.1\ntime-horizon = "
      "0.3\n";

  [[nodiscard]] reach::Model read(const reach::ReadOptions& options = {}) const {
    std::string parameters = "<param name='k' type='real' dynamics='const'/>";
    for (const char* name : {"x", "t", "u", "y"})
      parameters += fmt::format("<param name='{}' type='real' dynamics='any'/>", name);
    const ScratchFolder folder;
    folder.write("m.cfg", "system = plant\n" + config);
    return reach::read_model(
        folder.write(
            "m.xml",
            fmt::format("<?xml version='1.0' encoding='iso-8859-1'?>\n<sspaceex><component "
                        "id='plant'>{}\n<location id='1' name='\xE9t\xE9'>\n"
                        "<invariant><![CDATA[{}]]></invariant>\n<flow><![CDATA[{}]]></flow></"
                        "location>{}</component></sspaceex>",
                        parameters, invariant, flow, more)),
        options);
  }

  [[nodiscard]] std::string error() const {
    return error_of([&] { static_cast<void>(read()); });
  }
};

}  // namespace

TEST_CASE("A synchronised network has the words of the same automaton in YAML") {
  const star::Characterization network = characterize_file("examples/spaceex/heater.xml");
  CHECK(network.model->modes.size() == 2);
  CHECK(word_set(network.words) ==
        word_set(characterize_file("tests/data/cases/hybrid-thermostat.yaml").words));

  const auto cooling = star::characterize(reach::read_model(
      project_file("examples/spaceex/heater.xml"), {.unsafe = "loc(switch)==off"}));
  // The warmest execution, 30.5 - 11.4 exp(-step / 10), first passes 22 at step 3.
  CHECK(cooling.variables.front().step == 3);
}

TEST_CASE("SpaceEx variables become states, inputs, outputs and numbers by their use") {
  const reach::Model model = SpaceExSource{.invariant = "y == 2*x + k & 0 <= u <= k & t <= 20",
                                           .flow = "x' == -k*y + u & t' == 1",
                                           .config =
                                               "initially = \"k == 3 & 0 <= x <= 1 & y <= 4 & t == "
                                               "0\"\nforbidden = \"y >= 1 || (t > 2 && x < 0)\"\n"
                                               "sampling-time = 0.1\ntime-horizon = 0.3"}
                                 .read();
  CHECK(model.states == std::vector<std::string>{"x", "t"});
  CHECK(model.modes[0].name == "été");
  CHECK(model.steps == 3);
  CHECK(model.print(model.outputs.at(0).value) == "2*x + 3");
  CHECK(model.modes[0].dynamics.a.coeff(0, 0) == -6);
  CHECK(model.modes[0].dynamics.c(0) == -9);
  CHECK(model.input_set.box.at(0).high == 3);
  CHECK(model.initial.box[0].high == 0.5);
}

TEST_CASE("A constant input is a state that takes its range from the invariant") {
  const reach::Model model = SpaceExSource{.flow = "x' == u & t' == 1 & u' == 0"}.read();
  CHECK(model.inputs.empty());
  CHECK(model.initial.box.at(2).low == -1);
}

TEST_CASE("Each location may bound an input in its own way") {
  const SpaceExSource source{
      .invariant = "0 <= u <= 1 & t <= 0.1",
      .flow = "x' == u & t' == 1",
      .more =
          "<location id='2' name='fast'><invariant>2 &lt;= u &lt;= 3</invariant><flow>x' == u "
          "&amp; t' == 1</flow></location>"
          "<transition source='1' target='2'><guard>t &gt;= 0.2</guard></transition>",
      .config =
          "initially = \"x == 0 & t == 0 & loc() == été\"\nsampling-time = 0.1\ntime-horizon = "
          "0.3"};
  // Two steps of at most 0.1, then one of 0.2 to 0.3.
  CHECK(star::characterize(source.read({.unsafe = "x >= 0.49"})).verdict() ==
        star::Verdict::violated);
  CHECK(star::characterize(source.read({.unsafe = "x >= 0.51 | t >= 0.3 & x <= 0.19"})).verdict() ==
        star::Verdict::holds);
}

TEST_CASE("A location whose flow is false ends an execution, and is never the start") {
  const reach::Model model =
      SpaceExSource{.more =
                        "<location id='2' name='done'><flow>false</flow></location>"
                        "<transition source='1' target='2'><guard>t == 0.1</guard></transition>"}
          .read({.unsafe = "loc() == done"});
  CHECK_SAYS(model.warnings.at(0), "it begins in été");
  CHECK(star::characterize(model).variables == std::vector<reach::Reading>{{0, reach::Step{1}}});
}

TEST_CASE("What SpaceEx allows and Dodona does not is named, with its place") {
  CHECK_SAYS(SpaceExSource{.flow = "t' == 1 &\nx' == x*u"}.error(),
             "m.xml:6: column 8: this is not linear");
  CHECK_SAYS(SpaceExSource{.flow = "x' <= 1 & t' == 1"}.error(), "bounded on one side only");
  CHECK_SAYS(SpaceExSource{.flow = "x' == k & t' == 1"}.error(),
             "m.xml:2: the constant 'k' is unbounded");
  CHECK_SAYS(SpaceExSource{.invariant = "u <= 1"}.error(), "unbounded in 'u'");
  CHECK_SAYS(SpaceExSource{.invariant = "-1 <= u <= x"}.error(),
             "m.xml:4: an invariant that ties an input to a state");
  CHECK_SAYS(SpaceExSource{.more = "<transition source='1' target='1' timedriven='true'/>"}.error(),
             "'timedriven' transitions are not supported");

  CHECK_SAYS(SpaceExSource{.more = "<location id='2' name='a`b'/>"}.error(), "hold a backquote");
}

TEST_CASE("A configuration that lacks a key is told which option supplies it") {
  const std::string initially = "initially = x == 0 & t == 0\n";
  CHECK_SAYS(SpaceExSource{.config = initially}.error(), "give one with the option `dt`");
  CHECK_SAYS(SpaceExSource{.config = initially + "sampling-time = 1"}.error(),
             "the option `steps`");
  CHECK_SAYS(
      SpaceExSource{.config = initially + "sampling-time = 1\ntime-horizon = 2\nforbidden = \"\""}
          .error(),
      "the option `unsafe`");
  CHECK(SpaceExSource{}.read({.dt = 0.01}).steps == 30);
}

TEST_CASE("initially may allow several locations, each with its own states") {
  const SpaceExSource source{
      .more = "<location id='2' name='other'><flow>x' == 1</flow></location>",
      .config =
          "initially = \"t == 0 & (loc() == other & x == 5 | loc() != other & 0 <= x <= 1)\"\n"
          "sampling-time = 0.1\ntime-horizon = 0.3"};
  const reach::Model model = source.read({.unsafe = "x >= 5.15 | x >= 2 & loc() != other"});
  CHECK(model.starts.size() == 2);
  CHECK_SAYS(model.warnings.at(0), "t has no flow in the location 'other'");
  CHECK(word_set(star::characterize(model).words) == WordSet{"00", "11"});
  CHECK(word_set(star::characterize(reach::parse_model(reach::write_model(model))).words) ==
        WordSet{"00", "11"});
}

TEST_CASE("An output may be defined location by location, and a state may follow an equality") {
  const SpaceExSource source{
      .invariant = "y == 2*x & u == 3 & t <= 0.1",
      .flow = "x' == u & t' == 1",
      .more =
          "<location id='2' name='late'><invariant>y == -x</invariant><flow>x' == u &amp; t' == 1 "
          "&amp; u' == 0</flow></location>"
          "<transition source='1' target='2'><guard>t &gt;= 0.1</guard></transition>",
      .config =
          "initially = \"x == 1 & t == 0 & loc() != late\"\nsampling-time = "
          "0.1\nglobal-time-horizon = 0.3\ntime-horizon = 0.1"};
  // x is 1 + 3t throughout, and y is 2 at step 0 and -x afterwards.
  const auto result = star::characterize(source.read({.unsafe = "y >= 1 | y <= -1.7"}));
  CHECK(result.variables == std::vector<reach::Reading>{{0, reach::Step{0}}, {0, reach::Step{3}}});
  CHECK(result.warnings.empty());
}
