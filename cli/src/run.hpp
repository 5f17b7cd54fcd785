#pragma once

namespace dodona::cli {

/// Carries out a command line, and returns the exit status.
int run(int argc, const char* const* argv);

}  // namespace dodona::cli
