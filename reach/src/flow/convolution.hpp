#pragma once

#include <vector>

namespace dodona::reach::detail {

/// The convolution of a known kernel with a sequence that comes one term at a time. Each block of
/// terms meets a part of the kernel by FFT before any sum needs it, so n terms cost n log^2 n.
class Convolution {
public:
  explicit Convolution(std::vector<double> kernel);

  /// Takes x[t], and returns the sum of x[i] * kernel[t - i]. The kernel is longer than t.
  double next(double term);

private:
  /// Adds what the last `length` terms give with the kernel from `length` to twice that.
  void add_block(std::size_t length);

  std::vector<double> kernel_;
  std::vector<double> terms_;
  std::vector<double> ahead_;  ///< What the blocks so far add to each sum.
};

}  // namespace dodona::reach::detail
