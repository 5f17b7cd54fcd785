#include "arguments.hpp"

#include <charconv>
#include <cmath>
#include <iostream>
#include <map>

#include <CLI/CLI.hpp>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::cli {
namespace {

/// Adds options to one command, reading their values as model files are read.
class Flags {
public:
  Flags(CLI::App& app, Arguments& arguments, Command command, const std::string& name,
        const std::string& summary, const std::string& examples)
      : app_(*app.add_subcommand(name, summary)) {
    app_.footer("Examples:\n" + examples)->allow_extras();
    app_.callback([&arguments, command] { arguments.command = command; });
    const bool model = command == Command::characterize || command == Command::orders ||
                       command == Command::convert;
    text(model ? "MODEL" : "RESULT", "",
         model ? "A YAML, JSON or SpaceEx model" : "A file from characterize -o", arguments.input)
        ->required();
  }

  void group(std::string title) { group_ = std::move(title); }

  CLI::Option* value(const std::string& name, const std::string& type, const std::string& help,
                     const std::function<void(const std::string&)>& take) {
    CLI::Option* option = app_.add_option_function<std::string>(name, take, help);
    return option->type_name(type)->group(group_)->multi_option_policy(
        CLI::MultiOptionPolicy::TakeLast);
  }

  template <class Target>
  CLI::Option* text(const std::string& name, const std::string& type, const std::string& help,
                    Target& target) {
    return value(name, type, help,
                 [&target](const std::string& given) { target = text::decode(given); });
  }

  CLI::Option* text(const std::string& name, const std::string& type, const std::string& help,
                    std::filesystem::path& target) {
    return value(name, type, help, [&target](const std::string& given) { target = given; });
  }

  CLI::Option* file(const std::string& name, const std::string& help, Arguments::Path& target,
                    const std::string& type = "FILE") {
    return value(name, type, help, [name, &target](const std::string& given) {
      if (given.empty()) throw InputError({name}, "needs a file name");
      target = given;
    });
  }

  void number(const std::string& name, const std::string& type, const std::string& help,
              std::optional<double>& target) {
    value(name, type, help, [name, &target](const std::string& given) {
      target = text::parse_number(given);
      if (!target || !std::isfinite(*target) || *target < 0) {
        throw InputError(
            {name}, text::quote(given) + " is not a number of 0 or more, with a decimal point");
      }
    });
  }

  template <class Target>
  void count(const std::string& name, const std::string& help, Target& target,
             std::uint64_t most = UINT64_MAX) {
    value(name, "N", help, [name, most, &target](const std::string& given) {
      std::uint64_t exact = 0;
      const auto [end, error] = std::from_chars(given.data(), given.data() + given.size(), exact);
      const auto parsed = error == std::errc{} && *end == '\0' ? exact : text::parse_count(given);
      if (!parsed)
        throw InputError({name}, text::quote(given) + " is not a whole number of 0 or more");
      if (*parsed > most) throw InputError({name}, "is above the limit of " + std::to_string(most));
      target = *parsed;
    });
  }

  template <class Target>
  void choice(const std::string& name, const std::string& help, Target& target,
              std::map<std::string, std::type_identity_t<Target>> choices) {
    value(name, "NAME", help,
          [name, &target, choices = std::move(choices)](const std::string& given) {
            std::vector<std::string> names;
            for (const auto& [known, meaning] : choices) {
              if (names.emplace_back(known) != text::lowercase(given)) continue;
              target = meaning;
              return;
            }
            throw InputError({name},
                             "cannot be " + text::quote(given) + text::suggest(given, names));
          });
  }

  CLI::Option* flag(const std::string& name, const std::string& help,
                    const std::function<void()>& set) {
    return app_.add_flag_callback(name, set, help)->group(group_);
  }
  CLI::Option* flag(const std::string& name, const std::string& help, bool& target,
                    bool to = true) {
    return flag(name, help, [&target, to] { target = to; });
  }

private:
  CLI::App& app_;
  std::string group_ = "Options";
};

void add_model_flags(Flags& flags, reach::ReadOptions& model) {
  flags.group("In place of the model's own");
  flags.number("--dt", "TIME", "The sampling time", model.dt);
  flags.count("--steps", "The last step", model.steps);
  flags.text("--unsafe", "CONDITION", "What must never hold", model.unsafe);
  flags.text("--spec", "FORMULA", "An MTL specification", model.spec);
  flags.number("--epsilon", "SHARE", "The gap to a constraint's negation (1e-6)", model.epsilon);
  flags.choice("--jumps", "sampled (YAML) or crossing (SpaceEx): how transitions are met",
               model.jumps,
               {{"sampled", reach::Jumps::sampled}, {"crossing", reach::Jumps::crossing}});
  flags.file("--config", "A SpaceEx configuration (MODEL with .cfg)", model.config);
}

void add_build_flags(Flags& flags, Arguments& arguments) {
  using arrangement::Equivalence;
  star::Options& build = arguments.build;
  flags.group("Building");
  flags.count("--seed", "For random orders (0)", arguments.seed);
  flags.choice("--equivalence", "structural (default), farkas, lockstep or none", build.equivalence,
               {{"structural", Equivalence::structural},
                {"farkas", Equivalence::farkas},
                {"lockstep", Equivalence::lockstep},
                {"none", Equivalence::none}});
  flags.choice("--builder", "auto (default), walk or cover", build.builder,
               {{"auto", arrangement::Builder::automatic},
                {"walk", arrangement::Builder::walk},
                {"cover", arrangement::Builder::cover}});
  flags.choice("--feasibility", "auto (default) or clp", build.backend,
               {{"auto", lp::Backend::automatic}, {"clp", lp::Backend::clp}});
  flags.group("Resources");
  flags.count("--threads", "0, the default, takes every core", build.build.threads, 1024);
  flags.number("--time-limit", "SECONDS", "Stop then, and keep what was found",
               arguments.time_limit);
  flags.count("--memory-limit", "Stop past this many MB (half of what is free)",
              arguments.memory_limit, 1U << 30U);
  flags.count("--max-nodes", "Stop past this size, and keep what was found", build.build.max_nodes);
}

void add_windows_flag(Flags& flags, Arguments& arguments) {
  flags.value("--windows", "WINDOWS", "A variable for several steps: runs, N groups, or 0-9,10-50",
              [&arguments](const std::string& given) {
                arguments.build.windows = star::parse_windows(given);
              });
}

void add_listing_flags(Flags& flags, Arguments& arguments) {
  const auto at_least = [&arguments](Detail detail) {
    return [&arguments, detail] { arguments.detail = std::max(arguments.detail, detail); };
  };
  flags.group("Output");
  flags.flag("--json", "Print JSON", arguments.json);
  flags.flag("--words", "Print every word", at_least(Detail::words));
  flags.flag("--witnesses", "Print every word with an execution", at_least(Detail::witnesses));
  flags.flag("--rules", "Print the rules that exclude all other words", arguments.rules);
  flags.flag("--fail-on-violation", "Exit 1 if the specification is violated",
             arguments.fail_on_violation);
}

void add_axes_flag(Flags& flags, Arguments& arguments) {
  flags.text("--axes", "X,Y", "The states or outputs that the report projects on", arguments.axes);
}

void add_characterize(CLI::App& app, Arguments& arguments) {
  Flags flags(
      app, arguments, Command::characterize, "characterize",
      "Find every distinct way in which a system meets or breaks its specification",
      "  dodona characterize examples/particle.yaml\n"
      "  dodona characterize examples/particle.yaml --unsafe 'y >= 0.5' --json --witnesses\n"
      "  dodona characterize examples/thermostat.yaml --paths --report thermostat.html");
  add_model_flags(flags, arguments.model);
  flags.group("A coarser or a closer look");
  add_windows_flag(flags, arguments);
  flags.text("--match", "PATTERN", "Only the executions whose windows are like 1?0",
             arguments.build.match);
  flags.value("--refine", "N,...", "Split these windows, counted from 1, into their steps",
              [&arguments](const std::string& given) {
                for (const std::string_view number : text::fields(given, ", "))
                  arguments.build.refine.push_back(text::parse_count(number).value_or(0) - 1);
              });
  flags.group("Building");
  flags.text("--order", "ORDER",
             "default, middle-first[:N], reverse, random, sift, best, or 3,2,1,...",
             arguments.order);
  add_build_flags(flags, arguments);
  add_listing_flags(flags, arguments);
  flags.flag("--paths", "List each path through the modes", arguments.paths);
  flags.flag("--stats", "Print what the oracles cost; JSON always has it", arguments.stats);
  CLI::Option* output = flags.file("-o,--output", "Save the result", arguments.output);
  flags.flag("--certificates", "Save certificates with it, for verify", arguments.certificates)
      ->needs(output);
  flags.file("--dot", "Write the diagram for Graphviz", arguments.dot);
  flags.file("--dddmp", "Write the diagram for CUDD or OxiDD", arguments.dddmp);
  flags.file("--report", "Write an HTML report", arguments.report);
  add_axes_flag(flags, arguments);
  flags.group("Measuring --equivalence farkas");
  flags.flag("--no-filters", "Give every pair to the MILP", arguments.build.filters, false);
  flags.flag("--no-audit", "Believe the MILP's merges, which may be wrong", arguments.build.audit,
             false);
  flags.flag("--no-final-pass", "Keep the nodes that the policy did not merge",
             [&arguments] { arguments.build.build.final_pass = dd::Reduction::none; });
  flags.file("--write-milps", "Write each MILP into this folder", arguments.milp_folder, "FOLDER");
  flags.choice("--milp-format", "lp (default) or mps", arguments.milp_format,
               {{"lp", "lp"}, {"mps", "mps"}});
}

void add_orders(CLI::App& app, Arguments& arguments) {
  Flags flags(app, arguments, Command::orders, "orders",
              "Compare sizes and times under each ordering",
              "  dodona orders examples/particle.yaml --seeds 10 --csv");
  flags.count("--seeds", "How many random orders, from --seed on (3)", arguments.seeds, 100'000);
  CLI::Option* json = flags.flag("--json", "Print JSON", arguments.json);
  flags.flag("--csv", "Print CSV", arguments.table_as_csv)->excludes(json);
  add_windows_flag(flags, arguments);
  add_model_flags(flags, arguments.model);
  add_build_flags(flags, arguments);
}

void add_query(CLI::App& app, Arguments& arguments) {
  Flags flags(app, arguments, Command::query, "query", "Put new questions to a saved result",
              "  dodona characterize examples/particle.yaml -o particle.json\n"
              "  dodona query particle.json --spec 'F[0,5] p -> G[6,15] !p'\n"
              "  dodona query particle.json --longest --deepest --csv executions.csv");
  flags.text("--spec", "FORMULA", "Decide this formula, and ask the rest about it",
             arguments.model.spec);
  add_windows_flag(flags, arguments);
  flags.text("--match,--pattern", "PATTERN", "The words like 1?0??, and ask the rest about them",
             arguments.pattern);
  flags.text("--proposition", "NAME", "Count a step as unsafe only where this holds",
             arguments.proposition);
  flags.group("Counterexamples");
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
    flags.flag("--" + name, help,
               [&arguments, question = name] { arguments.questions.insert(question); });
  }
  flags.count("--sample", "This many, drawn uniformly from the violating words", arguments.samples,
              100'000);
  flags.count("--seed", "For --sample (0)", arguments.seed);
  add_listing_flags(flags, arguments);
  flags.file("--csv", "Write the answers' executions", arguments.csv);
}

void add_small_commands(CLI::App& app, Arguments& arguments) {
  const std::string save =
      "  dodona characterize examples/particle.yaml -o particle.json --certificates\n";
  Flags verify(app, arguments, Command::verify, "verify",
               "Check a saved result's certificates, with no solver",
               save + "  dodona verify particle.json");
  verify.flag("--json", "Print JSON", arguments.json);

  Flags report(app, arguments, Command::report, "report", "Show a saved result as one HTML page",
               save + "  dodona report particle.json -o particle.html --axes x,z");
  report.file("-o,--output", "The page", arguments.report)->required();
  add_axes_flag(report, arguments);

  Flags convert(app, arguments, Command::convert, "convert",
                "Write any model as self-contained YAML",
                "  dodona convert examples/spaceex/heater.xml -o heater.yaml");
  convert.file("-o,--output", "The YAML file (standard output)", arguments.output);
  add_model_flags(convert, arguments.model);
}

[[noreturn]] void reject_unknown(const CLI::App& app) {
  const std::string unknown = app.remaining(true).front();
  std::vector<std::string> known;
  if (app.get_subcommands().empty() && !unknown.starts_with('-')) {
    for (const CLI::App* command : app.get_subcommands({})) known.push_back(command->get_name());
    throw InputError("unknown command " + text::quote(unknown) + text::suggest(unknown, known));
  }
  if (!unknown.starts_with('-')) {
    throw InputError("unexpected argument " + text::quote(unknown) +
                     "; put a value that has spaces in quotes");
  }
  const CLI::App& command = app.get_subcommands().empty() ? app : *app.get_subcommands().front();
  for (const CLI::Option* option : command.get_options()) {
    for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
  }
  throw InputError("unknown option " + text::quote(unknown) +
                   text::suggest(unknown.substr(0, unknown.find('=')), known));
}

}  // namespace

std::optional<Arguments> parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  arguments.build.build.threads = 0;
  CLI::App app(
      "Dodona finds every distinct way in which a linear or hybrid system violates a "
      "specification.",
      "dodona");
  app.set_version_flag("--version", "dodona " DODONA_VERSION);
  app.footer(
      "Examples:\n"
      "  dodona characterize examples/particle.yaml --report particle.html\n"
      "  dodona characterize --help\n\n"
      "Exit status: 0 finished; 1 a fault, or --fail-on-violation; 2 bad input; 3 a limit or a "
      "doubt;\n130 Ctrl-C; 143 SIGTERM.");
  app.allow_extras()->require_subcommand(0, 1);
  app.get_formatter()->column_width(26);
  add_characterize(app, arguments);
  add_orders(app, arguments);
  add_query(app, arguments);
  add_small_commands(app, arguments);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  if (app.remaining_size(true) > 0) reject_unknown(app);
  if (app.get_subcommands().empty()) throw InputError("name a command\n\n" + app.help());
  arguments.build.order = star::parse_order(arguments.order, arguments.seed);
  return arguments;
}

}  // namespace dodona::cli
