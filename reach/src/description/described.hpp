#pragma once

#include <dodona/reach/description.hpp>

#include "matrices.hpp"

namespace dodona::reach::detail {

/// The inside of descriptions, for those who read, evaluate and write them.
struct Described {
  static Description from(Node::Ref root, std::shared_ptr<MatrixFiles> files, Semantics semantics) {
    Description description;
    description.root_ = std::move(root);
    description.files_ = std::move(files);
    description.semantics_ = semantics;
    return description;
  }
  static Entry entry(Node::Ref node) { return Entry(std::move(node)); }

  static const Node& root(const Description& of) { return *of.root_; }
  static MatrixFiles* files(const Description& of) { return of.files_.get(); }
  static const std::vector<std::string>& set_parameters(const Description& of) {
    return of.set_parameters_;
  }
  static Semantics semantics(const Description& of) { return of.semantics_; }
};

}  // namespace dodona::reach::detail
