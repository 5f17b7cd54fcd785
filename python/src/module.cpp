// dodona._core: the library, for the package around it.

#include "binding.hpp"

namespace dodona::python {

PYBIND11_MODULE(_core, module) {
  static const py::handle input_error =
      py::exception<InputError>(module, "InputError", PyExc_ValueError).release();
  py::register_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const InputError& error) {
      PyErr_SetString(input_error.ptr(), text::repair(request::spelt(error.what())).c_str());
    }
  });
  bind_diagrams(module);
  bind_results(module);
  bind_models(module);
  module.attr("version") = DODONA_VERSION;
  module.attr("pybind11_version") = py::make_tuple(PYBIND11_VERSION_MAJOR, PYBIND11_VERSION_MINOR);
}

}  // namespace dodona::python
