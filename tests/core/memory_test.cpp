#include <dodona/core/detail/memory.hpp>

#include "support/testing.hpp"

using namespace dodona;
using namespace dodona::testing;

TEST_CASE("The memory limit is the least of a control group and those above it") {
  const ScratchFolder folder;
  std::filesystem::create_directories(folder / "mount/slurm/job/task");
  std::filesystem::create_directories(folder / "mount/memory/batch");
  folder.write("mount/slurm/memory.max", "9000\n");
  folder.write("mount/slurm/job/memory.max", "4000\n");
  folder.write("mount/slurm/job/task/memory.max", "max\n");
  folder.write("mount/memory/batch/memory.limit_in_bytes", "3000\n");
  const auto limit = [&](const std::string& memberships) {
    return detail::cgroup_limit(folder.write("cgroup", memberships), folder / "mount");
  };
  CHECK(limit("0::/slurm/job/task\n") == 4000);
  CHECK(limit("5:cpu:/slurm\n4:memory:/batch\n0::/\n") == 3000);
  CHECK(limit("5:cpu:/batch\n0::/\n") == HUGE_VAL);
}
