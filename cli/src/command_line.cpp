#include <iostream>

#include <CLI/CLI.hpp>

#include <dodona/text/scan.hpp>

#include "commands.hpp"

namespace dodona::cli {
namespace {

struct Entry {
  Exit (*run)(Call&);
  const char* name;
  const char* summary;
  const char* input;
  const char* input_help;
  std::string examples;
  const char* second_input = nullptr;
};

std::vector<Entry> entries() {
  const char* const model = "A YAML, JSON or SpaceEx model";
  const char* const result = "A file from characterize -o";
  const std::string save =
      "  dodona characterize examples/particle.yaml -o particle.json --certificates\n";
  return {{run_characterize, "characterize",
           "Find every distinct way in which a system meets or breaks its specification", "MODEL",
           model,
           "  dodona characterize examples/particle.yaml\n"
           "  dodona characterize examples/particle.yaml --unsafe 'y >= 0.5' --json --witnesses\n"
           "  dodona characterize examples/thermostat.yaml --paths --report thermostat.html"},
          {run_explain, "explain", "Say why a model fails, or how much more it can take", "MODEL",
           model,
           "  dodona explain examples/cart.yaml\n"
           "  dodona explain examples/cart.yaml --report cart.html"},
          {run_sweep, "sweep", "Characterize a model for each value of some parameters", "MODEL",
           "A YAML or JSON model with parameters; --set takes first:step:last, or a list",
           "  dodona sweep examples/gain.yaml --set d=0.4:0.4:1.6 --report sweep.html\n"
           "  dodona sweep examples/gain.yaml --set k=3,4 --set d=1:0.25:2 --csv"},
          {run_compare, "compare", "Show which ways of failing went away, and which are new",
           "FIRST", "A model, or a file from characterize -o",
           "  dodona characterize examples/gain.yaml --set k=3 -o softer.json\n"
           "  dodona compare examples/gain.yaml softer.json",
           "SECOND"},
          {run_orders, "orders", "Compare sizes and times under each ordering", "MODEL",
           "A model, or a file for solutions",
           "  dodona orders examples/particle.yaml --seeds 10 --csv"},
          {run_query, "query", "Put new questions to a saved result", "RESULT", result,
           save + "  dodona query particle.json --spec 'F[0,5] p -> G[6,15] !p'\n"
                  "  dodona query particle.json --longest --deepest --csv executions.csv"},
          {run_solutions, "solutions",
           "Count and optimise the solutions of a formula, a 0/1 program or a graph", "FILE",
           "DIMACS CNF (.cnf, .dimacs), OPB (.opb) or a DIMACS graph (.clq, .col); as .gz; or -",
           "  dodona solutions examples/problems/petersen.col --order banded --stats\n"
           "  dodona solutions examples/problems/knapsack.opb --optimize"},
          {run_verify, "verify", "Check a saved result's certificates, trusting no solver",
           "RESULT", result, save + "  dodona verify particle.json"},
          {run_report, "report", "Show a saved result as one HTML page", "RESULT", result,
           save + "  dodona report particle.json -o particle.html --axes x,z"},
          {run_convert, "convert", "Write any model as self-contained YAML", "MODEL", model,
           "  dodona convert examples/spaceex/heater.xml -o heater.yaml"}};
}

void add_flags(CLI::App& app, request::Settings& settings) {
  for (const request::Setting& one : settings.all()) {
    const std::string alias =
        one.alias.empty() ? "" : (one.alias.size() == 1 ? ",-" : ",--") + one.alias;
    const std::string names = "--" + one.name + alias;
    if (one.type.empty()) {
      app.add_flag_callback(
             names, [&] { settings.set(one.name, {}); }, one.help)
          ->group(one.group);
    } else {
      const auto take = [&](const std::string& value) { settings.set(one.name, value); };
      app.add_option_function<std::string>(names, take, one.help)
          ->type_name(one.type)
          ->group(one.group)
          ->trigger_on_parse(one.repeats)
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    }
  }
}

/// Thrown once the help or the version is printed.
struct Answered {};

void parse(CLI::App& app, int argc, const char* const* argv) {
  app.allow_extras()->get_formatter()->column_width(26);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    throw Answered{};
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
}

Exit run_command(const Entry& entry, int argc, const char* const* argv) {
  Call call;
  call.parse = [&] {
    CLI::App app(entry.summary, std::string("dodona ") + entry.name);
    app.footer("Examples:\n" + entry.examples);
    std::string input;
    app.add_option(entry.input, input, entry.input_help)->type_name("")->required();
    std::string second;
    if (entry.second_input != nullptr)
      app.add_option(entry.second_input, second, "Another")->type_name("")->required();
    add_flags(app, call.settings);
    parse(app, argc - 1, argv + 1);
    for (const std::string& extra : app.remaining()) {
      if (extra == "--") continue;
      if (extra.starts_with("--")) call.settings.set(extra.substr(2, extra.find('=') - 2), {});
      throw InputError("unexpected argument " + text::quote(extra) +
                       "; put a value that has spaces in quotes");
    }
    call.second_input = second;
    return input;
  };
  return entry.run(call);
}

Exit dispatch(int argc, const char* const* argv) {
  for (const Entry& entry : entries()) {
    if (argc > 1 && std::string_view(argv[1]) == entry.name) return run_command(entry, argc, argv);
  }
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
  std::vector<std::string> known;
  for (const Entry& entry : entries())
    app.add_subcommand(known.emplace_back(entry.name), entry.summary);
  parse(app, std::min(argc, 2), argv);
  if (argc < 2) throw InputError("name a command\n\n" + app.help());
  throw InputError((argv[1][0] == '-' ? "unknown option " : "unknown command ") +
                   text::quote(argv[1]) + text::suggest(argv[1], known));
}

}  // namespace

int run(int argc, const char* const* argv) {
  try {
    const Exit status = dispatch(argc, argv);
    if (!std::cout.flush()) throw InputError("standard output cannot be written");
    return static_cast<int>(status);
  } catch (const Answered&) {
    return static_cast<int>(Exit::finished);
  } catch (const std::bad_alloc&) {
    std::cerr << "dodona: out of memory; try --max-nodes, --time-limit or fewer steps\n";
    return static_cast<int>(Exit::limit);
  } catch (const std::exception& error) {
    std::cerr << "dodona: " << request::spelt(error.what()) << '\n';
    return static_cast<int>(Exit::bad_input);
  }
}

void print_warnings(std::span<const std::string> warnings) {
  for (const std::string& warning : warnings)
    std::cerr << "dodona: warning: " << report::printable(request::spelt(warning)) << '\n';
}

}  // namespace dodona::cli
