// The job of `dodona characterize examples/particle.yaml`, with no file.

#include <iostream>

#include <dodona/star/star.hpp>

int main() {
  using namespace dodona;
  const Eigen::Matrix3d a{{0.722469, -0.523371, 0}, {0.785057, 0.6963, 0}, {0, 0, 0.930531}};
  reach::Model model = reach::linear_system(a, Eigen::Vector3d(0, 0.1, 0.1));
  model.steps = 15;
  model.initial.box = {{-0.1, 0.1}, {-0.8, -0.4}, {-1.07, -1}};
  model.input_set.box = {{-0.04, 0.04}};
  model.set_unsafe("x2 >= 0.4");

  const star::Characterization result = star::characterize(model);
  std::cout << dd::count(result.violating) << " of " << dd::count(result.words) << " words\n";
  star::Witnesses witness(result);
  for (const dd::Word& word : dd::words(result.violating)) {
    std::cout << word << " from " << witness(word).initial.transpose() << '\n';
  }
}
