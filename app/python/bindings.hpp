#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <functional>
#include <span>

#include "backsight/types.hpp"

namespace backsight::python {

namespace py = pybind11;

/// How Python watches a long call.
struct Watch {
  /// None, or a function of the fraction done and the step.
  py::object progress;
  std::optional<size_t> threads;
};

/// Runs `work` on another thread. This one lets other Python threads run, calls `progress`, and listens for
/// Ctrl+C. An exception from either cancels the work, and is raised once that has stopped.
void run_watched(const Watch& watch, const std::function<void(const api::Monitor&)>& work);

/// The doubles of a contiguous array. Arrays cross as buffers, which every version of numpy speaks.
std::span<const double> doubles_in(const py::buffer_info& array);

/// File names need not be UTF-8.
py::str to_python(const std::string& text);
py::list to_python(const std::vector<std::string>& texts);

void bind_files(py::module_& module);
void bind_registration(py::module_& module);
void bind_odometry(py::module_& module);

}  // namespace backsight::python
