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
  stop_jobs_at_exit();
  bind_diagrams(module);
  bind_problems(module);
  bind_results(module);
  bind_models(module);
  // Below protocol 2, pickle would copy these through their base class, which pybind11 aborts on.
  const py::object reduce = py::module_::import("builtins").attr("object").attr("__reduce_ex__");
  for (const char* name : {"Words", "Diagram", "Result"}) {
    const py::object type = module.attr(name);
    type.attr("__reduce_ex__") = py::cpp_function(
        [reduce = py::handle(reduce)](const py::object& self, int protocol) {
          return reduce(self, std::max(protocol, 2));
        },
        py::is_method(type));
  }
  module.attr("version") = DODONA_VERSION;
  module.attr("pybind11_version") = py::make_tuple(PYBIND11_VERSION_MAJOR, PYBIND11_VERSION_MINOR);
}

}  // namespace dodona::python
