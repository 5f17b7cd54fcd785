#include <dodona/dd/algebra.hpp>
#include <dodona/dd/cubes.hpp>
#include <dodona/text/decode.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

/// A certified result that a test may alter in memory, where no checksum gives it away.
struct Tampered {
  explicit Tampered(const std::string& path)
      : result(characterize_file(path)), certificates(star::certify(result).value()) {
    REQUIRE(star::verify(result, certificates).sound());
  }

  [[nodiscard]] std::string faults() const {
    std::string all;
    for (const std::string& fault :
         star::verify(star::decide(result, result.specification.text), certificates).faults)
      all += fault + '\n';
    return all;
  }

  void change_model(const std::function<void(reach::Model&)>& change) {
    reach::Model model = *result.model;
    change(model);
    result.model = std::make_shared<const reach::Model>(model);
  }

  star::Characterization result;
  star::Certificates certificates;
};

}  // namespace

TEST_CASE("Verification catches a word added or removed, and a ray or a witness changed") {
  Tampered saved(GENERATE("examples/particle.yaml", "tests/data/cases/spec-box.yaml",
                          "examples/thermostat.yaml", "examples/braking.yaml"));
  const auto only = [&](const dd::Word& word) {
    return dd::from_words(saved.result.words.order(), {word});
  };

  SECTION("a word added, with another's witness") {
    const dd::Word invented = *dd::words(~saved.result.words).begin();
    saved.result.words = saved.result.words | only(invented);
    CHECK_SAYS(saved.faults(), "1 of the words have no sound witness");
    saved.certificates.witnesses.push_back({invented, saved.certificates.witnesses[0].execution});
    CHECK_SAYS(saved.faults(), "its execution differs");
  }
  SECTION("any one word removed, with its witness") {
    const Tampered whole = saved;
    for (std::ptrdiff_t i = 0; i < std::ssize(whole.certificates.witnesses); ++i) {
      saved = whole;
      const auto witness = saved.certificates.witnesses.begin() + i;
      saved.result.words = saved.result.words - only(witness->word);
      saved.certificates.witnesses.erase(witness);
      CHECK_SAYS(saved.faults(), "excluded by no ray");
    }
  }
  SECTION("a ray changed") {
    std::ranges::find_if(saved.certificates.lemmas, [](const lp::Lemma& lemma) {
      return lemma.ray.size() > 1;
    })->ray[0] *= 1e6;
    CHECK_SAYS(saved.faults(), "its ray proves nothing");
  }
  SECTION("the rays removed") {
    saved.certificates.lemmas.clear();
    CHECK(!saved.faults().empty());
  }
  SECTION("a witness outside the initial set") {
    saved.certificates.witnesses[0].execution.initial(0) += 100;
    CHECK_SAYS(saved.faults(), "outside the initial set");
  }
}

TEST_CASE("Verification catches a changed model, a false case split and a changed verdict") {
  Tampered saved("tests/data/cases/spec-box.yaml");
  SECTION("wider inputs, which leave every witness sound") {
    saved.change_model([](reach::Model& model) { model.input_set.box[0] = {-0.4, 0.4}; });
    CHECK_SAYS(saved.faults(), "steps that can be unsafe");
  }
  SECTION("other dynamics") {
    saved.change_model([](reach::Model& model) { model.modes[0].dynamics.a.coeffRef(1, 1) = 0.5; });
    CHECK(!saved.faults().empty());
  }
  SECTION("a split that claims too much") {
    lp::Lemma& lemma = *std::ranges::find_if(
        saved.certificates.lemmas, [](const lp::Lemma& one) { return one.split.has_value(); });
    lemma.members = {lemma.split.value()};
    CHECK_SAYS(saved.faults(), "its case split proves nothing");
  }
  SECTION("no violations") {
    saved.result.violating = dd::Diagram::none(saved.result.words.order());
    CHECK(!star::verify(saved.result, saved.certificates).sound());
  }
}

TEST_CASE(
    "Verification catches a word added to a cover or removed, and a cube or a point changed") {
  Tampered saved("bench/models/stress/particle-40.yaml");
  REQUIRE(saved.certificates.witnesses.empty());
  star::Certificates::Cover& cover = saved.certificates.covers.at(0);
  const auto only = [&](const dd::Word& word) {
    return dd::from_words(saved.result.words.order(), {word});
  };
  const dd::Word invented = *dd::words(~saved.result.words).begin();

  SECTION("a word added") {
    saved.result.words = saved.result.words | only(invented);
  }
  SECTION("a word added, with a cube of its own") {
    saved.result.words = saved.result.words | only(invented);
    cover.parts.push_back({dd::Cube(invented), cover.parts[0].point});
  }
  SECTION("a word removed") {
    saved.result.words = saved.result.words - only(*dd::words(saved.result.words).begin());
  }
  SECTION("a cube removed, and called a nogood") {
    saved.result.words = dd::avoiding(saved.result.words, {cover.parts.back().cube});
    const dd::Cube hidden = cover.nogoods.emplace_back(cover.parts.back().cube);
    std::erase_if(cover.parts, [&](const auto& part) { return part.cube.meets(hidden); });
  }
  SECTION("the points exchanged") {
    std::swap(cover.parts.front().point, cover.parts.back().point);
  }
  SECTION("the nogoods removed") {
    cover.nogoods.clear();
  }
  SECTION("the rays removed") {
    saved.certificates.lemmas.clear();
  }
  CHECK(!saved.faults().empty());
}

TEST_CASE("A result saved in format 1 opens whole and verifies") {
  const std::map<std::string, int> counts{
      {"particle", 10}, {"thermostat", 28}, {"box", 15}, {"polytope", 9}};
  for (const auto& [name, count] : counts) {
    const star::SavedResult saved =
        star::load(project_file("tests/data/" + name + "-format-1.json"));
    CHECK(dd::count(saved.result.words) == count);
    CHECK(star::verify(saved.result, saved.certificates.value()).sound());
    check_witnesses(saved.result);
  }
}

TEST_CASE("A damaged or newer result is refused with the cause") {
  const std::string saved = text::read_file(project_file("tests/data/particle-format-1.json"));
  const auto error = [](const std::string& content) {
    return error_of([&] { star::parse_result(content, "r.json"); });
  };
  CHECK_SAYS(error(saved.substr(0, saved.size() / 2)), "r.json: is damaged");
  CHECK_SAYS(error(text::replace_all(saved, "y >= 0.4", "y >= 0.5")), "checksum");
  CHECK_SAYS(error(text::replace_all(saved, "\"format\":1", "\"format\":5")), "use a newer Dodona");
  CHECK_SAYS(error("time: discrete"), "is not a saved result");
  CHECK_SAYS(error("{\"a\":" + std::string(1'000'000, '[')), "nested too deeply");
  CHECK(error(text::replace_all(saved, ":[", " :\n\t[")) == "(no error)");
}

TEST_CASE("False results that an earlier release wrote, and a forged one, are refused") {
  const auto faults = [](const std::string& name) {
    const star::SavedResult saved =
        star::load(project_file("tests/data/numbers/" + name + ".json"));
    return star::verify(saved.result, saved.certificates.value()).faults;
  };
  CHECK_SAYS(faults("pendulum-format-1").at(0), "steps that can be unsafe");
  CHECK_SAYS(faults("decay-chain-format-1").at(0), "steps that can be unsafe");
  CHECK_SAYS(faults("growth-forged").at(0), "differs at p@0");
  CHECK(faults("equality-format-1").empty());
}
