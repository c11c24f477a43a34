#include "app/python/bindings.hpp"
#include "engine/core/error.hpp"
#include "engine/core/text.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"

namespace backsight::python {
namespace {

void raise_in_python(bool is_usage, const char* message) {
  const py::object kind =
      py::module_::import("backsight.errors").attr(is_usage ? "UsageError" : "InputError");
  PyErr_SetObject(kind.ptr(), to_python(message).ptr());
}

void translate_error(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const api::Error& error) {
    raise_in_python(error.kind == api::Error::Kind::kBadUsage, error.what());
  } catch (const UsageError& error) {
    raise_in_python(true, error.what());
  } catch (const InputError& error) {
    raise_in_python(false, error.what());
  }
}

}  // namespace

std::span<const double> doubles_in(const py::buffer_info& array) {
  if (array.format != py::format_descriptor<double>::format() ||
      PyBuffer_IsContiguous(array.view(), 'C') == 0)
    throw UsageError("the array must be contiguous, and of float64");
  return {static_cast<const double*>(array.ptr), static_cast<size_t>(array.size)};
}

py::str to_python(const std::string& text) {
  return valid_utf8(text);
}

py::list to_python(const std::vector<std::string>& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(to_python(text));
  return list;
}

}  // namespace backsight::python

PYBIND11_MODULE(_core, module) {
  using namespace backsight;
  using namespace backsight::python;
  py::register_local_exception_translator(translate_error);
  py::class_<Watch>(module, "Watch").def(py::init<py::object, std::optional<size_t>>());
  module.def("version", &api::version);
  module.def("methods", [] {
    py::dict titles;
    for (const PluginEntry& entry : default_plugins().entries())
      titles[to_python(entry.id)] = to_python(entry.title);
    return titles;
  });
  bind_files(module);
  bind_registration(module);
  bind_odometry(module);
}
