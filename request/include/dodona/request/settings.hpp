#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <dodona/core/error.hpp>

/// What a user can ask for, by name. The program offers these as flags, and Python as keywords.
namespace dodona::request {

using Path = std::optional<std::filesystem::path>;

/// The message with each option in it spelt as the manual spells it: "--dt".
std::string spelt(std::string message);

struct Setting {
  std::string name;
  std::string alias;  ///< Such as "o", or empty.
  std::string type;   ///< Such as "FILE". A switch has none.
  std::string help;
  std::string group;
  std::function<void(const std::string&)> take;
  std::vector<std::string> given{};  ///< The values so far. Those of a switch are empty.
  bool repeats = false;              ///< Each value counts, and not only the last.

  [[nodiscard]] bool is_called(const std::string& given_name) const {
    return !given_name.empty() && (given_name == name || given_name == alias);
  }
};

/// The options of one command, which read their values as model files are read. The variables that
/// they set must outlive them.
class Settings {
public:
  [[nodiscard]] const std::vector<Setting>& all() const { return all_; }
  /// Throws InputError if the name is unknown or the value does not fit.
  void set(const std::string& name, const std::optional<std::string>& value);
  /// Throws as set() does if the name is unknown.
  void require_known(const std::string& name) const;
  [[nodiscard]] bool given(const std::string& name) const { return !values(name).empty(); }
  [[nodiscard]] std::vector<std::string> values(const std::string& name) const;

  // These add options. A name may have an alias, as in "output,o".
  void group(std::string title) { group_ = std::move(title); }
  void value(const std::string& name, const std::string& type, const std::string& help,
             std::function<void(const std::string&)> take);
  /// Makes the option that was added last one that repeats.
  void repeatable() { all_.back().repeats = true; }
  void flag(const std::string& name, const std::string& help, const std::function<void()>& act);
  void flag(const std::string& name, const std::string& help, bool& target, bool to = true);
  void text(const std::string& name, const std::string& type, const std::string& help,
            std::optional<std::string>& target);
  void file(const std::string& name, const std::string& help, Path& target,
            const std::string& type = "FILE");
  void number(const std::string& name, const std::string& type, const std::string& help,
              std::optional<double>& target);

  /// A number of seconds, or a time such as 250ms.
  void time(const std::string& name, const std::string& help, std::optional<double>& target);

  template <class Target>
  void count(const std::string& name, const std::string& help, Target& target,
             std::uint64_t most = UINT64_MAX) {
    value(name, "N", help, [name, most, &target](const std::string& text) {
      target = parse_count(name, text, most);
    });
  }

  template <class Target>
  void choice(const std::string& name, const std::string& help, Target& target,
              const std::map<std::string, std::type_identity_t<Target>>& choices) {
    value(name, "NAME", help, [name, &target, choices](const std::string& text) {
      std::vector<std::string> names;
      names.reserve(choices.size());
      for (const auto& entry : choices) names.push_back(entry.first);
      target = choices.at(parse_choice(name, text, names));
    });
  }

  // These are for once all values are in. The first two throw InputError.
  void require_with(const std::string& name, const std::string& needed) const;
  void forbid_with(const std::string& name, const std::vector<std::string>& others) const;
  /// Adds a warning for each of `names` that was given. `because` is such as "without a report".
  void ignore(const std::vector<std::string>& names, const std::string& because);
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

private:
  static std::uint64_t parse_count(const std::string& name, const std::string& text,
                                   std::uint64_t most);
  static std::string parse_choice(const std::string& name, const std::string& text,
                                  const std::vector<std::string>& names);

  std::vector<Setting> all_;
  std::string group_ = "Options";
  std::vector<std::string> warnings_;
};

}  // namespace dodona::request
