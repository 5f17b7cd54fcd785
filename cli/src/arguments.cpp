#include "arguments.hpp"

#include <array>
#include <iostream>

#include "flags.hpp"

namespace dodona::cli {
namespace {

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

void add_resource_flags(Flags& flags, Arguments& arguments) {
  dd::BuildOptions& build = arguments.build.build;
  flags.group("Resources");
  flags.count("--threads", "0, the default, takes every core", build.threads, 1024);
  flags.number("--time-limit", "SECONDS", "Stop then, and keep what was found",
               arguments.time_limit);
  flags.count("--memory-limit", "Stop past this many MB (half of what is free)",
              arguments.memory_limit, 1U << 30U);
  flags.count("--max-nodes", "Stop past this size, and keep what was found", build.max_nodes);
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
  add_resource_flags(flags, arguments);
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

std::array<CLI::Option*, 2> add_export_flags(Flags& flags, Arguments& arguments) {
  return {flags.file("--dot", "Write the diagram for Graphviz", arguments.dot),
          flags.file("--dddmp", "Write the diagram for CUDD or OxiDD", arguments.dddmp)};
}

void add_characterize_flags(Flags& flags, Arguments& arguments) {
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
  add_export_flags(flags, arguments);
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

void add_orders_flags(Flags& flags, Arguments& arguments) {
  flags.count("--seeds", "How many random orders, from --seed on (3)", arguments.seeds, 100'000);
  CLI::Option* json = flags.flag("--json", "Print JSON", arguments.json);
  flags.flag("--csv", "Print CSV", arguments.table_as_csv)->excludes(json);
  add_windows_flag(flags, arguments);
  add_model_flags(flags, arguments.model);
  add_build_flags(flags, arguments);
}

void add_solutions_flags(Flags& flags, Arguments& arguments) {
  CLI::Option* optimize =
      flags.flag("--optimize", "Find only the optimum, by branch and bound", arguments.optimize);
  flags.count("--max-width", "Bound the count from both sides; with --optimize, its width (1024)",
              arguments.max_width);
  flags.text("--order", "ORDER", "banded, or as for characterize", arguments.order)
      ->excludes(optimize);
  flags.count("--seed", "For random orders (0)", arguments.seed);
  add_resource_flags(flags, arguments);
  flags.group("Output");
  flags.flag("--json", "Print JSON", arguments.json);
  flags.flag("--stats", "Print what merging or the search cost", arguments.stats);
  for (CLI::Option* option : add_export_flags(flags, arguments)) option->excludes(optimize);
}

void add_query_flags(Flags& flags, Arguments& arguments) {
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

void add_verify_flags(Flags& flags, Arguments& arguments) {
  flags.flag("--json", "Print JSON", arguments.json);
}

void add_report_flags(Flags& flags, Arguments& arguments) {
  flags.file("-o,--output", "The page", arguments.report)->required();
  add_axes_flag(flags, arguments);
}

void add_convert_flags(Flags& flags, Arguments& arguments) {
  flags.file("-o,--output", "The YAML file (standard output)", arguments.output);
  add_model_flags(flags, arguments.model);
}

void add_commands(CLI::App& app, Arguments& arguments) {
  const auto add = [&](void (*add_flags)(Flags&, Arguments&), Command command,
                       const std::string& name, const std::string& summary,
                       const std::string& examples) {
    CLI::App* own =
        app.add_subcommand(name, summary)->footer("Examples:\n" + examples)->allow_extras();
    // Only the command that is named gets its options: making them all takes longer than a small
    // model.
    own->preparse_callback([=, &arguments](std::size_t /*remaining*/) {
      arguments.command = command;
      Flags flags(*own, arguments, command);
      add_flags(flags, arguments);
    });
  };
  add(add_characterize_flags, Command::characterize, "characterize",
      "Find every distinct way in which a system meets or breaks its specification",
      "  dodona characterize examples/particle.yaml\n"
      "  dodona characterize examples/particle.yaml --unsafe 'y >= 0.5' --json --witnesses\n"
      "  dodona characterize examples/thermostat.yaml --paths --report thermostat.html");
  add(add_orders_flags, Command::orders, "orders", "Compare sizes and times under each ordering",
      "  dodona orders examples/particle.yaml --seeds 10 --csv");
  add(add_query_flags, Command::query, "query", "Put new questions to a saved result",
      "  dodona characterize examples/particle.yaml -o particle.json\n"
      "  dodona query particle.json --spec 'F[0,5] p -> G[6,15] !p'\n"
      "  dodona query particle.json --longest --deepest --csv executions.csv");
  add(add_solutions_flags, Command::solutions, "solutions",
      "Count and optimise the solutions of a formula, a 0/1 program or a graph",
      "  dodona solutions examples/problems/petersen.col --order banded --stats\n"
      "  dodona solutions examples/problems/knapsack.opb --optimize");
  const std::string save =
      "  dodona characterize examples/particle.yaml -o particle.json --certificates\n";
  add(add_verify_flags, Command::verify, "verify",
      "Check a saved result's certificates, trusting no solver",
      save + "  dodona verify particle.json");
  add(add_report_flags, Command::report, "report", "Show a saved result as one HTML page",
      save + "  dodona report particle.json -o particle.html --axes x,z");
  add(add_convert_flags, Command::convert, "convert", "Write any model as self-contained YAML",
      "  dodona convert examples/spaceex/heater.xml -o heater.yaml");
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
      "specification,\nand every solution of a 0/1 problem, as a decision diagram.",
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
  add_commands(app, arguments);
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
  if (arguments.max_width == 0U) throw InputError({"--max-width"}, "must be at least 1");
  if (arguments.command != Command::solutions || arguments.order != "banded")
    arguments.build.order = star::parse_order(arguments.order, arguments.seed);
  return arguments;
}

}  // namespace dodona::cli
