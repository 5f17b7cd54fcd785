#include <atomic>

#include <fmt/format.h>

#include <dodona/core/detail/memory.hpp>
#include <dodona/report/page.hpp>
#include <dodona/request/requests.hpp>
#include <dodona/star/result_file.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>
#include <dodona/text/write.hpp>

namespace dodona::request {

using arrangement::Builder;
using arrangement::Equivalence;

std::pair<std::string, std::string> split_assignment(const std::string& given) {
  const std::string plain = text::decode(given);
  const std::vector<std::string_view> sides = text::split(plain, '=');
  if (sides.size() != 2 || text::trim(sides[0]).empty() || text::trim(sides[1]).empty()) {
    throw InputError(
        {option_named("set")},
        text::quote(plain) + " is not of the form k=3; give it once for each parameter");
  }
  return {std::string(text::trim(sides[0])), std::string(text::trim(sides[1]))};
}

void declare(Settings& settings, reach::ReadOptions& model) {
  settings.group("In place of the model's own");
  settings.value("set", "NAME=VALUE", "A parameter; it may be given for several",
                 [&model](const std::string& given) {
                   auto [name, value] = split_assignment(given);
                   model.set[name] = std::move(value);
                 });
  settings.repeatable();
  settings.time("dt", "The sampling time, or a discrete model's period", model.dt);
  settings.count("steps", "The last step", model.steps);
  settings.text("unsafe", "CONDITION", "What must never hold", model.unsafe);
  settings.text("spec", "FORMULA", "An MTL specification", model.spec);
  settings.number("epsilon", "SHARE", "The gap to a constraint's negation (1e-6)", model.epsilon);
  settings.number("scale", "FACTOR", "Stretch the initial set and the inputs' sets", model.scale);
  settings.choice("jumps", "sampled (YAML) or crossing (SpaceEx): how transitions are met",
                  model.jumps,
                  {{"sampled", reach::Jumps::sampled}, {"crossing", reach::Jumps::crossing}});
  settings.file("config", "A SpaceEx configuration (MODEL with .cfg)", model.config);
}

void declare(Settings& settings, star::WindowChoice& windows) {
  settings.value("windows", "WINDOWS",
                 "A variable for several steps: auto, runs, N groups, or 0-9,10-50",
                 [&windows](const std::string& given) { windows = star::parse_windows(given); });
}

void declare(Settings& settings, arrangement::Options& building) {
  settings.group("Building");
  settings.choice("equivalence", "structural (default), farkas, lockstep or none",
                  building.equivalence,
                  {{"structural", Equivalence::structural},
                   {"farkas", Equivalence::farkas},
                   {"lockstep", Equivalence::lockstep},
                   {"none", Equivalence::none}});
  settings.choice(
      "builder", "auto (default), walk or cover", building.builder,
      {{"auto", Builder::automatic}, {"walk", Builder::walk}, {"cover", Builder::cover}});
  settings.choice("feasibility", "auto (default) or clp", building.backend,
                  {{"auto", lp::Backend::automatic}, {"clp", lp::Backend::clp}});
}

void declare(Settings& settings, Limits& limits) {
  settings.time("time-limit", "Stop then, and keep what was found", limits.seconds);
}

void declare(Settings& settings, Limits& limits, dd::BuildOptions& build) {
  build.threads = 0;
  settings.group("Resources");
  settings.count("threads", "0, the default, takes every core", build.threads, 1024);
  declare(settings, limits);
  settings.count("memory-limit", "Stop past this many MB (half of what is free)", limits.megabytes,
                 1U << 30U);
  settings.count("max-nodes", "Stop past this size, and keep what was found", build.max_nodes);
}

void declare(Settings& settings, star::detail::Questions& questions) {
  settings.text("spec", "FORMULA", "Decide this formula, and ask the rest about it",
                questions.spec);
  declare(settings, questions.windows);
  settings.value("match,pattern", "PATTERN", "The words like 1?0??, and ask the rest about them",
                 [&questions](const std::string& given) {
                   questions.pattern = text::decode(given);
                   questions.listing = star::detail::Questions::Listing::a_screenful;
                 });
  settings.text("proposition", "NAME", "Count a step as unsafe only where this holds",
                questions.proposition);
  settings.group("Counterexamples");
  for (const auto& [name, help] : std::initializer_list<std::pair<std::string, std::string>>{
           {"longest", "With the most unsafe steps"},
           {"longest-contiguous", "With the longest run of unsafe steps"},
           {"fewest", "With the fewest unsafe steps"},
           {"earliest", "Unsafe at the earliest step"},
           {"latest", "Unsafe at the latest step"},
           {"most-excursions", "With the most separate runs of unsafe steps"},
           {"deepest", "Furthest into the unsafe set"},
           {"most-robust", "With the largest box of perturbations that keeps its word"},
           {"always-unsafe", "The steps that are unsafe in all of them"}}) {
    settings.flag(name, help, [&questions, question = name] { questions.named.insert(question); });
  }
  settings.count("sample", "This many, drawn uniformly from the violating words", questions.samples,
                 100'000);
  settings.count("seed", "For those samples (0)", questions.seed);
}

detail::Allowance Limits::from_now(const std::stop_token& stop) const {
  return {.stop = stop,
          .seconds = seconds.value_or(HUGE_VAL),
          .out_of_memory = detail::MemoryGauge::from_now(megabytes)};
}

void OrderRequest::declare(Settings& settings, const std::string& help) {
  settings.text("order", "ORDER", help, name);
  settings.count("seed", "For random orders (0)", seed);
}

star::OrderChoice OrderRequest::choice(Settings& settings) const {
  if (text::lowercase(name.value_or("")) != "random" && !settings.given("report") && !seeds_runs)
    settings.ignore({"seed"}, "unless the order is random");
  return star::parse_order(name.value_or("default"), seed);
}

void PageRequest::declare_axes(Settings& settings) {
  settings.text("axes", "X,Y", "The states or outputs that the report projects on", axes);
}

void PageRequest::write(std::ostream& out, const star::Characterization& result,
                        const std::filesystem::path& source, const std::stop_token& stop,
                        const star::Explanation* explanation) const {
  report::write_page(out, result, source.stem().string(),
                     {.axes = report::parse_axes(*result.model, axes), .seed = seed, .stop = stop},
                     explanation);
}

void Characterize::declare_for_sweep(Settings& settings) {
  settings.flag("with-scale", "Give each row the least scale at which it fails", with_scale);
  declare(settings);
}

void Characterize::declare(Settings& settings) {
  request::declare(settings, reading);
  settings.group("Beyond the samples");
  settings.flag("dense", "The verdict covers all times, and any input signal", options.scope.dense);
  settings.flag("forever", "The verdict has no horizon", options.scope.forever);
  settings.flag("no-between-samples", "Do not look between samples that hold",
                options.between_samples, false);
  settings.group("A coarser or a closer look");
  settings.flag("verdict-only", "Decide, and do not list the words", options.verdict_only);
  request::declare(settings, options.windows);
  settings.text("match", "PATTERN", "Only the executions whose windows are like 1?0",
                options.match);
  settings.value("refine", "N,...", "Split these windows, counted from 1, into their steps",
                 [this](const std::string& given) {
                   for (const std::string_view number : text::fields(given, ", "))
                     options.refine.push_back(text::parse_count(number).value_or(0) - 1);
                 });
  request::declare(settings, options);
  order.declare(settings, "default, middle-first[:N], reverse, random, sift, best, or 3,2,1,...");
  request::declare(settings, limits, options.build);
  settings.group("Files");
  settings.file("output,o", "Save the result", output);
  settings.flag("certificates", "Save certificates with it, for verify", certificates);
  exports.declare(settings);
  settings.file("report", "Write an HTML report", page.path);
  page.declare_axes(settings);
  settings.group("Measuring the equivalence farkas");
  settings.flag("no-filters", "Give every pair to the MILP", options.filters, false);
  settings.flag("no-audit", "Believe the MILP's merges, which may be wrong", options.audit, false);
  settings.flag("no-final-pass", "Keep the nodes that the policy did not merge",
                [this] { options.build.final_pass = dd::Reduction::none; });
  settings.file("write-milps", "Write each MILP into this folder", milp_folder, "FOLDER");
  settings.choice("milp-format", "lp (default) or mps", milp_format,
                  {{"lp", "lp"}, {"mps", "mps"}});
}

void Characterize::check(Settings& settings) {
  settings.require_with("certificates", "output");
  options.order = order.choice(settings);
  page.seed = order.seed;
  if (!page.path) settings.ignore({"axes"}, "without " + option_named("report"));
  if (!milp_folder) settings.ignore({"milp-format"}, "without " + option_named("write-milps"));
  if (options.equivalence != Equivalence::farkas)
    settings.ignore({"no-filters", "no-audit", "write-milps"}, "unless the equivalence is farkas");
  settings.ignore({options.equivalence == Equivalence::structural ? "no-final-pass" : "builder"},
                  "with this equivalence");
  if (!milp_folder) return;

  std::error_code error;
  std::filesystem::create_directories(*milp_folder, error);
  if (error) throw InputError({milp_folder->string()}, "cannot be made: " + error.message());
  options.milp.export_path = [folder = *milp_folder, format = milp_format,
                              written = std::make_shared<std::atomic<std::size_t>>()] {
    return folder / fmt::format("milp-{:06}.{}", ++*written, format);
  };
}

reach::Model Characterize::read_model() const {
  const std::vector outputs{output, exports.dot, exports.dddmp, page.path};
  check_outputs(outputs, {input});
  reach::Model model =
      description ? reach::evaluate(*description, reading) : reach::read_model(input, reading);
  check_outputs(outputs, model.files);
  report::parse_axes(model, page.axes);
  return model;
}

bool Characterize::write_files(star::Characterization& result, const std::stop_token& stop,
                               const star::Explanation* explanation) const {
  const auto proof = certificates ? star::certify_or_doubt(result, stop) : std::nullopt;
  for (std::string& warning : result.warnings) warning = spelt(std::move(warning));
  if (output) star::save(*output, result, proof);
  dd::DotOptions labels{result.model->name, {}};
  for (dd::Variable variable; exports.dot && variable < result.variables.size(); ++variable)
    labels.labels.push_back(result.label(variable));
  exports.write(result.words, labels);
  if (page.path)
    text::write_file(*page.path,
                     [&](std::ostream& out) { page.write(out, result, input, stop, explanation); });
  if (certificates && !proof)
    result.warnings.emplace_back(
        "the work was stopped, so the result is saved without certificates");
  return certificates == proof.has_value();
}

}  // namespace dodona::request
