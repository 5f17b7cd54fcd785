#include "convolution.hpp"

#include <algorithm>
#include <complex>
#include <span>

#include <unsupported/Eigen/FFT>

namespace dodona::reach::detail {
namespace {

constexpr std::size_t shortest_block = 128;  // For less, plain products are quicker.

}  // namespace

Convolution::Convolution(std::vector<double> kernel)
    : kernel_(std::move(kernel)), ahead_(kernel_.size()) {}

double Convolution::next(double term) {
  const std::size_t now = terms_.size();
  terms_.push_back(term);
  double sum = ahead_.at(now);
  for (std::size_t lag = 0; lag < std::min(shortest_block, now + 1); ++lag)
    sum += terms_[now - lag] * kernel_[lag];
  for (std::size_t length = shortest_block; terms_.size() % length == 0 && length < kernel_.size();
       length *= 2)
    add_block(length);
  return sum;
}

void Convolution::add_block(std::size_t length) {
  Eigen::FFT<double> fft;
  const auto spectrum_of = [&](std::span<const double> values) {
    std::vector<std::complex<double>> padded(2 * length);
    std::ranges::copy(values, padded.begin());
    std::vector<std::complex<double>> spectrum;
    fft.fwd(spectrum, padded);
    return spectrum;
  };
  std::vector product = spectrum_of(std::span(terms_).last(length));
  const std::size_t part = std::min(length, kernel_.size() - length);
  std::ranges::transform(product, spectrum_of(std::span(kernel_).subspan(length, part)),
                         product.begin(), std::multiplies{});
  std::vector<std::complex<double>> sums;
  fft.inv(sums, product);
  for (std::size_t i = 0; i < std::min(sums.size(), ahead_.size() - terms_.size()); ++i)
    ahead_[terms_.size() + i] += sums[i].real();
}

}  // namespace dodona::reach::detail
