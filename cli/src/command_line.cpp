#include <iostream>

#include <CLI/CLI.hpp>

#include <dodona/text/scan.hpp>

#include "commands.hpp"

namespace dodona::cli {
namespace {

struct Entry {
  std::unique_ptr<Command> (*make)();
  const char* name;
  const char* summary;
  const char* input;
  const char* input_help;
  std::string examples;
};

std::vector<Entry> entries() {
  const char* const model = "A YAML, JSON or SpaceEx model";
  const char* const result = "A file from characterize -o";
  const std::string save =
      "  dodona characterize examples/particle.yaml -o particle.json --certificates\n";
  return {{characterize_command, "characterize",
           "Find every distinct way in which a system meets or breaks its specification", "MODEL",
           model,
           "  dodona characterize examples/particle.yaml\n"
           "  dodona characterize examples/particle.yaml --unsafe 'y >= 0.5' --json --witnesses\n"
           "  dodona characterize examples/thermostat.yaml --paths --report thermostat.html"},
          {orders_command, "orders", "Compare sizes and times under each ordering", "MODEL",
           "A model, or a file for solutions",
           "  dodona orders examples/particle.yaml --seeds 10 --csv"},
          {query_command, "query", "Put new questions to a saved result", "RESULT", result,
           save + "  dodona query particle.json --spec 'F[0,5] p -> G[6,15] !p'\n"
                  "  dodona query particle.json --longest --deepest --csv executions.csv"},
          {solutions_command, "solutions",
           "Count and optimise the solutions of a formula, a 0/1 program or a graph", "FILE",
           "DIMACS CNF (.cnf), OPB (.opb) or a DIMACS graph (.clq, .col)",
           "  dodona solutions examples/problems/petersen.col --order banded --stats\n"
           "  dodona solutions examples/problems/knapsack.opb --optimize"},
          {verify_command, "verify", "Check a saved result's certificates, trusting no solver",
           "RESULT", result, save + "  dodona verify particle.json"},
          {report_command, "report", "Show a saved result as one HTML page", "RESULT", result,
           save + "  dodona report particle.json -o particle.html --axes x,z"},
          {convert_command, "convert", "Write any model as self-contained YAML", "MODEL", model,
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
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    }
  }
}

[[noreturn]] void reject(const std::string& unknown, Command* command) {
  if (command != nullptr && unknown.starts_with("--"))
    command->settings.set(unknown.substr(2, unknown.find('=') - 2), {});
  if (unknown.starts_with('-'))
    throw InputError("unknown option " + text::quote(unknown) + "; see --help");
  if (command != nullptr)
    throw InputError("unexpected argument " + text::quote(unknown) +
                     "; put a value that has spaces in quotes");
  std::vector<std::string> known;
  for (const Entry& entry : entries()) known.emplace_back(entry.name);
  throw InputError("unknown command " + text::quote(unknown) + text::suggest(unknown, known));
}

/// Null if it has printed the help or the version.
std::unique_ptr<Command> parse(int argc, const char* const* argv) {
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

  std::unique_ptr<Command> command;
  for (const Entry& entry : entries()) {
    CLI::App* own = app.add_subcommand(entry.name, entry.summary);
    own->footer("Examples:\n" + entry.examples)->allow_extras();
    // Only the command that is named is made: making all takes longer than a small model.
    own->preparse_callback([&command, own, entry](std::size_t /*remaining*/) {
      command = entry.make();
      const auto take = [&command](const std::string& path) { command->input = path; };
      own->add_option_function<std::string>(entry.input, take, entry.input_help)
          ->type_name("")
          ->required();
      add_flags(*own, command->settings);
    });
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return nullptr;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  if (app.remaining_size(true) > 0) reject(app.remaining(true).front(), command.get());
  if (!command) throw InputError("name a command\n\n" + app.help());
  return command;
}

}  // namespace

int run(int argc, const char* const* argv) {
  try {
    Exit status = Exit::finished;
    if (const std::unique_ptr<Command> command = parse(argc, argv)) {
      command->check();
      print_warnings(command->settings.warnings());
      status = command->run();
    }
    if (!std::cout.flush()) throw InputError("standard output cannot be written");
    return static_cast<int>(status);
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
