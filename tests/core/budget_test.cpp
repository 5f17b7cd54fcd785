#include <dodona/core/detail/budget.hpp>

#include "support/testing.hpp"

using dodona::detail::Budget;
using dodona::detail::Outcome;

TEST_CASE("A share's work counts against the whole, and it ends when the whole does") {
  Budget whole({.work = 10});
  Budget first = whole.share({.work = 6});
  Budget second = whole.share({.work = 6});
  first.spend(7);
  CHECK(first.must_stop());
  CHECK(!whole.must_stop());
  CHECK(!second.must_stop());
  second.spend(4);
  CHECK(whole.work() == 11);
  CHECK(second.token().stop_requested());
}

TEST_CASE("A job that has finished before it notices a stop is complete") {
  const std::stop_source source;
  Budget budget({.stop = source.get_token(), .nodes = 3});
  budget.add_nodes(3);
  source.request_stop();
  CHECK(budget.outcome() == Outcome::complete);
  CHECK(budget.must_stop());
  CHECK(budget.outcome() == Outcome::stopped);
}

TEST_CASE("An allowance of no time has run out from the start, and so have its shares") {
  for (int i = 0; i < 100; ++i) {
    Budget whole({.seconds = 0});
    CHECK(whole.must_stop());
    CHECK(whole.share({}).must_stop());
  }
}
