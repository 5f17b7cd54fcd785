#pragma once

#include <charconv>
#include <cmath>
#include <map>

#include <CLI/CLI.hpp>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "arguments.hpp"

namespace dodona::cli {

/// Adds options to one command, reading their values as model files are read.
class Flags {
public:
  Flags(CLI::App& app, Arguments& arguments, Command command) : app_(app) {
    const auto [input, help] = input_of(command);
    text(input, "", help, arguments.input)->required();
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
  static std::pair<std::string, std::string> input_of(Command command) {
    if (command == Command::solutions)
      return {"FILE", "DIMACS CNF (.cnf), OPB (.opb) or a DIMACS graph (.clq, .col)"};
    if (command == Command::orders) return {"MODEL", "A model, or a file for solutions"};
    if (command == Command::characterize || command == Command::convert)
      return {"MODEL", "A YAML, JSON or SpaceEx model"};
    return {"RESULT", "A file from characterize -o"};
  }

  CLI::App& app_;
  std::string group_ = "Options";
};

}  // namespace dodona::cli
