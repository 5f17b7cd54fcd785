#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>

#include <sys/resource.h>

namespace dodona::detail {

/// The number after `key` in a file, or its first if there is no key; infinite if there is none.
inline double number_in(const std::filesystem::path& path, const std::string& key = "") {
  std::ifstream in(path);
  for (std::string word; !key.empty() && in >> word && word != key;) {
  }
  double value = 0;
  return in >> value ? value : HUGE_VAL;
}

/// The least limit on memory, in bytes, of the process's control groups and of those above them.
inline double cgroup_limit(const std::filesystem::path& memberships = "/proc/self/cgroup",
                           const std::filesystem::path& mount = "/sys/fs/cgroup") {
  double least = HUGE_VAL;
  std::ifstream in(memberships);
  // Each line is number:controllers:path, and version 2 names no controller.
  for (std::string number, controllers, path; std::getline(in, number, ':') &&
                                              std::getline(in, controllers, ':') &&
                                              std::getline(in, path);) {
    if (!controllers.empty() && controllers.find("memory") == std::string::npos) continue;
    const char* file = controllers.empty() ? "memory.max" : "memory.limit_in_bytes";
    for (auto group = std::filesystem::path(path).relative_path();; group = group.parent_path()) {
      least = std::min(least, number_in(mount / controllers / group / file));
      if (group.empty()) break;
    }
  }
  return least;
}

/// For Allowance::out_of_memory: tells when the process nears the end of its memory. By default
/// that is half of what the machine and the control groups allow, since a table that grows doubles
/// at once. Where the system does not say, it never does.
class MemoryGauge {
public:
  explicit MemoryGauge(std::optional<std::size_t> megabytes) {
    if (megabytes) most_resident_ = static_cast<double>(*megabytes << 20U);
  }

  /// For a guest in a process: only what is taken from now on counts against the limit.
  static MemoryGauge from_now(std::optional<std::size_t> megabytes) {
    MemoryGauge gauge(megabytes);
    gauge.before_ = bytes("VmRSS:");
    return gauge;
  }

  /// Under `ulimit -v` and `ulimit -d`, there must be room for what is resident to double.
  bool operator()() {
    // This reads several files, which a short run need not wait for.
    if (!most_resident_)
      most_resident_ =
          std::min(1024 * number_in("/proc/meminfo", "MemAvailable:"), cgroup_limit()) / 2;
    const double resident = bytes("VmRSS:") - before_;
    const auto outgrows = [&](decltype(RLIMIT_AS) resource, const char* key) {
      rlimit limit{};
      return ::getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
             bytes(key) + resident > static_cast<double>(limit.rlim_cur);
    };
    return resident > *most_resident_ || outgrows(RLIMIT_AS, "VmSize:") ||
           outgrows(RLIMIT_DATA, "VmData:");
  }

private:
  static double bytes(const char* key) {
    const double value = number_in("/proc/self/status", key);
    return std::isfinite(value) ? 1024 * value : 0;
  }

  std::optional<double> most_resident_;
  double before_ = 0;
};

}  // namespace dodona::detail
