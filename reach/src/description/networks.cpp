#include "networks.hpp"

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::reach::detail {
namespace {

std::vector<Layer> read_layers(const Node& map, const std::string& name, MatrixReader& matrices,
                               const Vocabulary& constants) {
  std::vector<Layer> layers;
  std::size_t neurons = 0;
  const auto fail = [&](const std::string& cause) {
    map.fail("in the network " + text::quote(name) + ", " + cause);
  };
  const auto read = [&](const std::string& key) {
    if (map.find(key) == nullptr) fail(key + " is missing; it needs W1, b1, W2, b2 and so on");
    return matrices.read(*map.find(key), key, constants);
  };
  while (layers.empty() || 2 * layers.size() < map.members.size()) {
    const std::size_t number = layers.size() + 1;
    const Sparse weights = read(fmt::format("W{}", number));
    const Eigen::MatrixXd bias = read(fmt::format("b{}", number));
    if (bias.size() != weights.rows() || std::min(bias.rows(), bias.cols()) != 1) {
      fail(fmt::format("W{0} has {1} rows, but b{0} is {2} by {3}; W needs a row for each output",
                       number, weights.rows(), bias.rows(), bias.cols()));
    }
    if (!layers.empty() && weights.cols() != layers.back().weights.rows()) {
      fail(fmt::format("W{} has {} columns, but the layer before it has {} outputs", number,
                       weights.cols(), layers.back().weights.rows()));
    }
    neurons += layers.empty() ? 0 : static_cast<std::size_t>(weights.cols());
    if (neurons > limit::kinks) fail(fmt::format("the neurons pass the limit of {}", limit::kinks));
    layers.push_back({weights, bias.reshaped()});
  }
  return layers;
}

}  // namespace

Node network_matrices(const Node& network, MatrixReader& matrices) {
  if (network.kind == Node::Kind::map) return network;
  const std::string extension = extension_of(network.as_text("a network"));
  if (extension != ".npz" && extension != ".mat")
    network.fail("a network comes from a .npz or .mat file, with W1, b1, W2, b2 and so on");
  Node map = Node::empty(Node::Kind::map, *network.source);
  map.line = network.line;
  // One layer past a gap is looked for, so that a missing one is an error and not the end.
  for (std::size_t layer = 1; layer <= map.members.size() / 2 + 2; ++layer) {
    for (const char* part : {"W", "b"}) {
      const std::string key = fmt::format("{}{}", part, layer);
      Node matrix = network;
      matrix.text += (network.text.find('#') == std::string::npos ? "#" : ".") + key;
      try {
        matrix.matrix = std::make_shared<const Sparse>(matrices.read(matrix, key, {}));
      } catch (const MissingMatrix&) {
        if (key == "W1") throw;
        continue;
      }
      matrix.kind = Node::Kind::matrix;
      map.replace(key, std::make_shared<const Node>(std::move(matrix)));
    }
  }
  return map;
}

Networks read_networks(const Node* map, MatrixReader& matrices, const Vocabulary& constants) {
  Networks networks;
  if (map == nullptr) return networks;
  for (const auto& [key, value] : map->as_map("networks")) {
    if (Kinks::is_built_in(key->as_name())) key->fail("this is the name of a function already");
    networks[key->text] =
        read_layers(network_matrices(*value, matrices), key->text, matrices, constants);
  }
  return networks;
}

}  // namespace dodona::reach::detail
