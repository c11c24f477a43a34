#include "app/python/bindings.hpp"
#include "backsight/pair.hpp"
#include "backsight/stations.hpp"

namespace backsight::python {
namespace {

api::Cloud cloud_from_array(const py::buffer& points, std::optional<api::Xyz> scanner,
                            const std::string& name, std::optional<double> metres_per_unit) {
  const py::buffer_info array = points.request();
  const std::span<const double> numbers = doubles_in(array);
  const py::gil_scoped_release released;
  return api::Cloud::from_points({reinterpret_cast<const api::Xyz*>(numbers.data()), numbers.size() / 3},
                                 scanner, name, metres_per_unit);
}

template <class Work>
auto result_of_watched(const Watch& watch, const Work& work) {
  std::optional<decltype(work(api::Monitor()))> result;
  run_watched(watch, [&](const api::Monitor& monitor) { result = work(monitor); });
  return std::move(result).value();
}

/// Other Python threads run meanwhile.
py::list said_by(const std::function<std::vector<std::string>()>& write) {
  std::vector<std::string> said;
  {
    const py::gil_scoped_release released;
    said = write();
  }
  return to_python(said);
}

void bind_pairs(py::module_& module) {
  py::class_<api::Cloud>(module, "Scan").def("remarks", [](const api::Cloud& cloud) {
    return to_python(cloud.remarks());
  });
  module.def("scan_from_array", cloud_from_array);
  module.def("scan_from_file", [](const std::filesystem::path& file, const Watch& watch) {
    return result_of_watched(
        watch, [&](const api::Monitor& monitor) { return api::Cloud::read(file, {}, monitor); });
  });
  module.def("register_pair", [](const api::Cloud& source, const api::Cloud& target,
                                 const std::string& method, const api::Settings& settings,
                                 std::optional<api::Matrix> start, std::optional<api::Matrix> truth,
                                 bool fits_scale, bool refines_only, const Watch& watch) {
    const api::PairResult result = result_of_watched(watch, [&](const api::Monitor& monitor) {
      return api::register_pair(
          source, target,
          {method, settings, start.value_or(api::kIdentity), monitor, truth, fits_scale, refines_only});
    });
    return std::pair(to_python(result.json), to_python(result.text));
  });
}

void bind_sites(py::module_& module) {
  using Path = std::filesystem::path;
  py::class_<api::SiteOptions>(module, "SiteOptions")
      .def(py::init())
      .def_readwrite("method", &api::SiteOptions::method)
      .def_readwrite("settings", &api::SiteOptions::settings)
      .def_readwrite("priors", &api::SiteOptions::priors)
      .def_readwrite("control", &api::SiteOptions::control)
      .def_readwrite("picks", &api::SiteOptions::picks)
      .def_readwrite("crs", &api::SiteOptions::crs)
      .def_readwrite("prior_radius", &api::SiteOptions::prior_radius)
      .def_readwrite("tolerance", &api::SiteOptions::tolerance)
      .def_readwrite("placed", &api::SiteOptions::placed)
      .def_readwrite("uses_targets", &api::SiteOptions::uses_targets)
      .def_readwrite("keep_level", &api::SiteOptions::keep_level)
      .def_readwrite("chain", &api::SiteOptions::chain)
      .def_readwrite("levelling", &api::SiteOptions::levelling)
      .def_readwrite("control_columns", &api::SiteOptions::control_columns)
      .def_readwrite("control_x", &api::SiteOptions::control_x)
      .def_readwrite("geoid", &api::SiteOptions::geoid)
      .def_readwrite("control_unit", &api::SiteOptions::control_unit)
      .def_readwrite("control_crs", &api::SiteOptions::control_crs)
      .def_readwrite("control_sigma", &api::SiteOptions::control_sigma)
      .def_readwrite("swap_control", &api::SiteOptions::swap_control)
      .def_readwrite("lock", &api::SiteOptions::lock)
      .def_readwrite("unlock", &api::SiteOptions::unlock)
      .def_readwrite("datum", &api::SiteOptions::datum)
      .def_readwrite("new_frame", &api::SiteOptions::new_frame)
      .def_readwrite("take", &api::SiteOptions::take)
      .def_readwrite("link", &api::SiteOptions::link)
      .def_readwrite("mark", &api::SiteOptions::mark)
      .def_readwrite("uses_cache", &api::SiteOptions::uses_cache)
      .def_readwrite("cache", &api::SiteOptions::cache);
  py::class_<api::Site>(module, "Site")
      .def("json", &api::Site::json)
      .def("text", [](const api::Site& site) { return to_python(site.text()); })
      .def("warnings", [](const api::Site& site) { return to_python(site.warnings()); })
      .def("save_project", [](const api::Site& site,
                              const Path& file) { return said_by([&] { return site.save_project(file); }); })
      .def("write_report", [](const api::Site& site,
                              const Path& file) { return said_by([&] { return site.write_report(file); }); })
      .def("write_clouds", [](const api::Site& site, const Path& file, const Watch& watch) {
        return to_python(result_of_watched(
            watch, [&](const api::Monitor& monitor) { return site.write_clouds(file, monitor); }));
      });
  module.def("register_stations",
             [](const std::vector<Path>& paths, api::SiteOptions options, const Watch& watch) {
               return result_of_watched(watch, [&](const api::Monitor& monitor) {
                 options.monitor = monitor;
                 return api::register_stations(paths, options);
               });
             });
}

}  // namespace

void bind_registration(py::module_& module) {
  bind_pairs(module);
  bind_sites(module);
}

}  // namespace backsight::python
