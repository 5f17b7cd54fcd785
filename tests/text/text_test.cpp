#include <cmath>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>
#include <dodona/text/write.hpp>

#include "support/testing.hpp"

using namespace dodona;
using namespace dodona::testing;
using namespace std::string_literals;

TEST_CASE("Text decodes to the same UTF-8 however it was saved") {
  const std::string expected = "a é€\nb";
  CHECK(text::decode("\xEF\xBB\xBF"
                     "a é€\r\nb") == expected);
  CHECK(text::decode("a \xE9\x80\rb") == expected);
  CHECK(text::decode("a é\x80\nb") == expected);
  CHECK(text::decode("\xFF\xFE"
                     "a\0 \0\xE9\0\xAC\x20\n\0b\0"s) == expected);
  CHECK(text::decode("\0a\0 \0\xE9\x20\xAC\0\n\0b"s) == expected);
  CHECK(text::decode("\xFF\xFE\x35\xD8\x65\xDC") == "𝑥");
}

TEST_CASE("Numbers are read in the forms that people write") {
  for (const char* form : {"-0.04", "-4E-2", "−.04", " -4d-2 ", "-4e−2"})
    CHECK(text::parse_number(form) == -0.04);
  CHECK(text::parse_number("+1e-999") == 0);
  CHECK(std::isinf(text::parse_number("1e999").value_or(0)));
  CHECK(std::isnan(text::parse_number(".NaN").value_or(0)));
  for (const char* form : {"", "1,5", "1 2", "+-1", "0x10", "e"}) CHECK(!text::parse_number(form));
  CHECK(text::parse_count("1e3") == 1000U);
  CHECK(!text::parse_count("1.5"));
}

TEST_CASE("A near miss gets a suggestion, and a far one the known names") {
  CHECK(text::suggest("stpes", {"states", "steps"}) == "; did you mean 'steps'?");
  CHECK(text::suggest("horizon", {"dt", "steps"}) == "; known are 'dt', 'steps'");
}

TEST_CASE("A write that fails leaves the old file and nothing else") {
  const ScratchFolder folder;
  const auto path = folder.write("kept.txt", "old");
  CHECK_THROWS(text::write_file(path, [](std::ostream& out) {
    out << "half" << std::flush;
    throw std::runtime_error("full");
  }));
  CHECK(text::read_file(path) == "old");
  CHECK(std::distance(std::filesystem::directory_iterator(path.parent_path()), {}) == 1);

  std::filesystem::create_symlink(path, folder / "link");
  text::write_file(folder / "link", [](std::ostream& out) { out << "new"; });
  CHECK(text::read_file(path) == "new");
}

TEST_CASE("Users' text stays text in JSON, HTML and CSV") {
  CHECK(text::json_string("</script>\"\n<=") == R"("\u003c/script>\"\u000a<=")");
  CHECK(text::csv_text("=1+\"a\"") == R"("'=1+""a""")");
  CHECK(text::csv_text("speed") == "speed");
}
