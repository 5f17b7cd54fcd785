#include <cstddef>

#include <dodona/core/error.hpp>

#include "parsers.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    dodona::fuzz::DODONA_PARSER({data, size});
  } catch (const dodona::InputError&) {
    // A refusal with a message is a right answer.
  }
  return 0;
}
