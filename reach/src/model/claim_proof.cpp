#include <stdexcept>

#include <dodona/reach/detail/claim_proof.hpp>

namespace dodona::reach::detail {

std::array<Sides, 2> halves_of(const Sides& cell, std::size_t side) {
  std::array halves{cell, cell};
  halves[0][side].high = halves[1][side].low = cell[side].center();
  return halves;
}

std::vector<std::pair<Sides, const CellProof*>> ClaimProof::leaves(Sides whole) const {
  std::vector<std::pair<Sides, const CellProof*>> found;
  std::vector<std::pair<std::size_t, Sides>> waiting{{0, std::move(whole)}};
  for (std::size_t visited = 0; !waiting.empty(); ++visited) {
    auto [at, cell] = std::move(waiting.back());
    waiting.pop_back();
    if (at >= nodes.size() || visited >= nodes.size())
      throw std::runtime_error("its cells are no tree");
    const Node& node = nodes[at];
    if (!node.split) {
      found.emplace_back(std::move(cell), &node.cell);
      continue;
    }
    if (*node.split >= cell.size())
      throw std::runtime_error("it halves a range that the model lacks");
    for (std::size_t next = node.lower; Sides & half : halves_of(cell, *node.split))
      waiting.emplace_back(next++, std::move(half));
  }
  return found;
}

}  // namespace dodona::reach::detail
