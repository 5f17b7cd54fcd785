#include "run.hpp"

#include <exception>
#include <iostream>

#include <dodona/star/result_file.hpp>
#include <dodona/text/write.hpp>

#include "commands.hpp"
#include "files.hpp"
#include "print_text.hpp"

namespace dodona::cli {
namespace {

Exit run_convert(const Arguments& arguments) {
  const reach::Model model = read_model(arguments);
  print_warnings(model.warnings);
  const auto write = [&](std::ostream& out) { out << reach::write_model(model); };
  if (arguments.output) {
    text::write_file(*arguments.output, write);
  } else {
    write(std::cout);
  }
  return Exit::finished;
}

Exit dispatch(const Arguments& arguments) {
  check_outputs(arguments, {arguments.input});
  switch (arguments.command) {
    case Command::orders:
      return run_orders(arguments);
    case Command::query:
      return run_query(arguments);
    case Command::solutions:
      return run_solutions(arguments);
    case Command::verify:
      return run_verify(arguments);
    case Command::convert:
      return run_convert(arguments);
    case Command::characterize:
      return run_characterize(arguments);
    case Command::report:
      break;
  }
  write_report(star::load(arguments.input).result, arguments);
  return Exit::finished;
}

}  // namespace

int run(int argc, const char* const* argv) {
  try {
    const auto arguments = parse_arguments(argc, argv);
    const Exit status = arguments ? dispatch(*arguments) : Exit::finished;
    if (!std::cout.flush()) throw InputError("standard output cannot be written");
    return static_cast<int>(status);
  } catch (const std::bad_alloc&) {
    std::cerr << "dodona: out of memory; try --max-nodes, --time-limit or fewer steps\n";
    return static_cast<int>(Exit::limit);
  } catch (const std::exception& error) {
    std::cerr << "dodona: " << error.what() << '\n';
    return static_cast<int>(Exit::bad_input);
  }
}

}  // namespace dodona::cli
