#include "app/python/bindings.hpp"
#include "engine/api/boundary.hpp"
#include "engine/workflow/whole_cloud.hpp"
#include "engine/workflow/write_plan.hpp"

namespace backsight::python {
namespace {

/// numpy's, in the order of `ScalarType`.
constexpr std::array<std::string_view, 10> kDtypes = {"int8",   "uint8", "int16",  "uint16",  "int32",
                                                      "uint32", "int64", "uint64", "float32", "float64"};

/// Numbers that numpy can take over without a copy.
struct Doubles {
  std::vector<double> values;
};

py::dict read_points(const std::filesystem::path& file, std::optional<size_t> index,
                     const std::vector<std::string>& columns, const std::string& topic, const Watch& watch) {
  WholeCloud cloud;
  run_watched(watch, [&](const api::Monitor& monitor) {
    cloud = read_whole_cloud(file, index, {{}, columns, topic}, api::progress_for(monitor));
  });
  const ScanHeader& header = cloud.header;
  py::list fields;
  for (size_t i = 0; i < cloud.attributes.size(); ++i) {
    fields.append(py::make_tuple(to_python(header.fields[i].name),
                                 kDtypes.at(static_cast<size_t>(header.fields[i].type)),
                                 Doubles{std::move(cloud.attributes[i])}));
  }
  std::vector<std::string> remarks = header.remarks;
  if (header.is_in_degrees)
    remarks.emplace_back("Its coordinates are longitude and latitude, which cannot be registered.");
  if (header.metres_per_height_unit)
    remarks.emplace_back("Its heights are in another unit than its x and y.");
  std::optional<api::Xyz> scanner;
  if (header.scanner) scanner = {header.scanner->x(), header.scanner->y(), header.scanner->z()};
  return py::dict(py::arg("points") = Doubles{std::move(cloud.positions)}, py::arg("fields") = fields,
                  py::arg("name") = to_python(header.name), py::arg("scanner") = scanner,
                  py::arg("metres_per_unit") = header.metres_per_unit,
                  py::arg("reference_system") = to_python(header.reference_system),
                  py::arg("remarks") = to_python(remarks));
}

/// A field is its name, its dtype and its values, as a `WholeCloud` holds them.
py::list write_points(const std::filesystem::path& file, const py::buffer& points,
                      const std::vector<std::tuple<std::string, std::string, py::buffer>>& fields,
                      const std::string& name, std::optional<api::Xyz> scanner,
                      std::optional<double> metres_per_unit, const std::string& reference_system,
                      const Watch& watch) {
  ScanHeader header{name, {}, metres_per_unit, {}, {}};
  header.reference_system = reference_system;
  if (scanner) header.scanner.emplace(scanner->data());
  const py::buffer_info array = points.request();
  const std::span<const double> positions = doubles_in(array);
  std::vector<py::buffer_info> held;
  std::vector<std::span<const double>> attributes;
  for (const auto& [field, dtype, values] : fields) {
    const auto type = static_cast<ScalarType>(std::ranges::find(kDtypes, dtype) - kDtypes.begin());
    header.fields.push_back({field, std::min(type, ScalarType::kDouble)});
    if (3 * attributes.emplace_back(doubles_in(held.emplace_back(values.request()))).size() !=
        positions.size())
      throw UsageError("the field " + field + " needs one value for each point");
  }
  std::vector<std::string> losses;
  run_watched(watch, [&](const api::Monitor& monitor) {
    WritePlan().add({file}).carry_out(
        [&] { losses = write_whole_cloud(file, header, positions, attributes, api::progress_for(monitor)); },
        [&](const WritePlan::Backup& backup) { losses.push_back(backup.text()); });
  });
  return to_python(losses);
}

}  // namespace

void bind_files(py::module_& module) {
  py::class_<Doubles>(module, "Doubles", py::buffer_protocol()).def_buffer([](Doubles& doubles) {
    return py::buffer_info(doubles.values.data(), std::ssize(doubles.values));
  });
  module.def("read_points", read_points);
  module.def("write_points", write_points);
}

}  // namespace backsight::python
