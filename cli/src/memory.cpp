#include "memory.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>

#include <sys/resource.h>
#include <unistd.h>

namespace dodona::cli {
namespace {

/// The number after `key` in a file, or its first if there is no key; infinite if there is none.
double number_in(const char* path, const std::string& key = "") {
  std::ifstream in(path);
  for (std::string word; !key.empty() && in >> word && word != key;) {
  }
  double value = 0;
  return in >> value ? value : HUGE_VAL;
}

double allowed(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  return ::getrlimit(resource, &limit) == 0 ? static_cast<double>(limit.rlim_cur) : HUGE_VAL;
}

}  // namespace

MemoryGauge::MemoryGauge(std::optional<std::size_t> megabytes)
    : most_resident_(megabytes
                         ? static_cast<double>(*megabytes << 20U)
                         : std::min({1024 * number_in("/proc/meminfo", "MemAvailable:"),
                                     number_in("/sys/fs/cgroup/memory.max"),
                                     number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes")}) /
                               2),
      most_mapped_(std::min(allowed(RLIMIT_AS), allowed(RLIMIT_DATA))) {}

bool MemoryGauge::exceeded() const {
  double mapped = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  const auto page = static_cast<double>(::sysconf(_SC_PAGESIZE));
  return resident * page > most_resident_ || (mapped + resident) * page > most_mapped_;
}

}  // namespace dodona::cli
