#include "projection.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <dodona/lp/optimize.hpp>

#include "../graph/margins.hpp"

namespace dodona::star::detail {
namespace {

using Vertex = std::array<double, 2>;

/// The margin as a x + b y + c over the two axes, if it is one.
std::optional<std::array<double, 3>> in_plane(const reach::Expression& margin,
                                              const reach::Expression& x,
                                              const reach::Expression& y) {
  const auto dot = [](const reach::Expression& a, const reach::Expression& b) {
    double sum = 0;
    for (const auto& [symbol, factor] : a.terms)
      sum += b.terms.contains(symbol) ? factor * b.terms.at(symbol) : 0;
    return sum;
  };
  const double determinant = dot(x, x) * dot(y, y) - dot(x, y) * dot(x, y);
  const double a = (dot(margin, x) * dot(y, y) - dot(margin, y) * dot(x, y)) / determinant;
  const double b = (dot(margin, y) * dot(x, x) - dot(margin, x) * dot(x, y)) / determinant;
  reach::Expression rest = margin;
  rest.add(-a, x).add(-b, y);
  constexpr double squared_rounding = 1e-20;
  if (margin.terms.empty() || !(dot(rest, rest) <= squared_rounding * dot(margin, margin)))
    return std::nullopt;
  return std::array{a, b, rest.constant};
}

/// The part of a convex polygon where a x + b y + c >= 0.
Polygon clipped(const Polygon& polygon, const std::array<double, 3>& line) {
  const auto height = [&](const Vertex& vertex) {
    return line[0] * vertex[0] + line[1] * vertex[1] + line[2];
  };
  Polygon result;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vertex& from = polygon[i];
    const Vertex& to = polygon[(i + 1) % polygon.size()];
    if (height(from) >= 0) result.push_back(from);
    if ((height(from) >= 0) == (height(to) >= 0)) continue;
    const double share = height(from) / (height(from) - height(to));
    result.push_back({std::lerp(from[0], to[0], share), std::lerp(from[1], to[1], share)});
  }
  return result;
}

/// Counter-clockwise, with each vertex once. All of them lie on the boundary of one convex set.
void sort_around(Polygon& polygon) {
  Vertex middle{};
  for (const Vertex& vertex : polygon) {
    for (const std::size_t axis : {0U, 1U})
      middle.at(axis) += vertex.at(axis) / static_cast<double>(polygon.size());
  }
  std::ranges::sort(polygon, {}, [&](const Vertex& vertex) {
    return std::atan2(vertex[1] - middle[1], vertex[0] - middle[0]);
  });
  polygon.erase(std::unique(polygon.begin(), polygon.end()), polygon.end());
}

lp::Interval padded_extent(const Projection& projection, std::size_t axis) {
  lp::Interval extent{std::numeric_limits<double>::max(), std::numeric_limits<double>::lowest()};
  for (const Projection::Set& set : projection.sets) {
    for (const Vertex& vertex : set.outline)
      extent = {std::min(extent.low, vertex.at(axis)), std::max(extent.high, vertex.at(axis))};
  }
  if (extent.low > extent.high) return {-1, 1};
  const double pad =
      extent.radius() > 0 ? extent.radius() / 6 : std::max(1.0, std::abs(extent.low)) / 2;
  return {extent.low - pad, extent.high + pad};
}

}  // namespace

Polygon outline(const lp::Conditions& table, std::span<const lp::Condition> set, const lp::Form& x,
                const lp::Form& y) {
  Polygon polygon;
  const auto add_furthest = [&](double along_x, double along_y) {
    const auto top =
        lp::maximize(table, set, std::array{lp::Form{}.add(along_x, x).add(along_y, y)});
    if (top) polygon.push_back({x(top->point), y(top->point)});
  };
  for (const auto& [along_x, along_y] : {Vertex{1, 0}, Vertex{0, 1}, Vertex{-1, 0}, Vertex{0, -1}})
    add_furthest(along_x, along_y);

  // Pushing out along each edge's own normal suits any aspect ratio.
  constexpr int refinements = 3;
  for (int round = 0; round < refinements && polygon.size() > 1; ++round) {
    sort_around(polygon);
    const Polygon coarse = polygon;
    for (std::size_t i = 0; i < coarse.size(); ++i) {
      const Vertex& from = coarse[i];
      const Vertex& to = coarse[(i + 1) % coarse.size()];
      if (from != to) add_furthest(to[1] - from[1], from[0] - to[0]);
    }
  }
  sort_around(polygon);
  return polygon;
}

void frame_and_shade(const reach::Model& model, Projection& projection) {
  projection.view = {padded_extent(projection, 0), padded_extent(projection, 1)};
  const auto [wide, tall] = projection.view;
  const reach::Expression x = model.expand(projection.axes[0]);
  const reach::Expression y = model.expand(projection.axes[1]);
  for (std::size_t p = 0; p < model.propositions.size(); ++p) {
    const reach::Predicate predicate = model.expand(model.propositions[p].predicate);
    if (!std::ranges::all_of(predicate.leaves(), &reach::Predicate::is_constraint)) continue;
    for (const Margins& piece : convex_pieces(predicate, model.initial_mode)) {
      Polygon zone{{wide.low, tall.low},
                   {wide.high, tall.low},
                   {wide.high, tall.high},
                   {wide.low, tall.high}};
      for (const reach::Expression& margin : piece) {
        const auto line = in_plane(margin, x, y);
        zone = line ? clipped(zone, *line) : Polygon{};
      }
      if (!zone.empty()) projection.zones.push_back({p, std::move(zone)});
    }
  }
}

}  // namespace dodona::star::detail
