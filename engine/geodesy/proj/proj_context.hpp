#pragma once

#include <fmt/format.h>
#include <proj.h>
#include <proj_experimental.h>

#include <Eigen/Core>
#include <array>
#include <memory>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"

namespace backsight {

struct ProjDestroyer {
  void operator()(PJ* object) const { proj_destroy(object); }
  void operator()(PJ_OBJ_LIST* list) const { proj_list_destroy(list); }
  void operator()(PJ_OPERATION_FACTORY_CONTEXT* search) const {
    proj_operation_factory_context_destroy(search);
  }
};

using ProjObject = std::unique_ptr<PJ, ProjDestroyer>;

inline std::string text_or_none(const char* text) {
  return text == nullptr ? "" : text;
}

/// PROJ's objects belong to a context, which serves one thread at a time.
class ProjContext {
 public:
  ProjContext() : context_(proj_context_create(), proj_context_destroy) {
    proj_log_level(get(), PJ_LOG_NONE);
    proj_log_func(get(), nullptr, [](void* /*data*/, int /*level*/, const char* /*message*/) {});
    proj_context_set_enable_network(get(), 0);
  }

  PJ_CONTEXT* get() const { return context_.get(); }

  ProjObject system(const std::string& definition) const {
    const std::array<const char*, 2> lenient = {"STRICT=NO", nullptr};
    ProjObject found(definition.find('[') != std::string::npos && !definition.starts_with('+')
                         ? proj_create_from_wkt(get(), definition.c_str(), lenient.data(), nullptr, nullptr)
                         : proj_create(get(), definition.c_str()));
    return found && proj_is_crs(found.get()) != 0 ? std::move(found) : nullptr;
  }

  /// Part 0 is the plan, and part 1 the heights. Neither keeps a shift to WGS 84 that the definition has.
  ProjObject part(const ProjObject& whole, int index) const {
    if (!whole) return nullptr;
    const PJ_TYPE type = proj_get_type(whole.get());
    if (type == PJ_TYPE_BOUND_CRS) return part(ProjObject(proj_get_source_crs(get(), whole.get())), index);
    if (type == PJ_TYPE_COMPOUND_CRS)
      return part(ProjObject(proj_crs_get_sub_crs(get(), whole.get(), index)), 0);
    return index == 0 ? ProjObject(proj_clone(get(), whole.get())) : nullptr;
  }

  /// The geographic system that a grid rests on, in degrees from its own prime meridian.
  ProjObject degrees_of(const ProjObject& grid) const {
    const ProjObject base(grid ? proj_crs_get_geodetic_crs(get(), grid.get()) : nullptr);
    if (!base) return nullptr;
    return ProjObject(proj_crs_alter_cs_angular_unit(get(), base.get(), nullptr, 0, nullptr, nullptr));
  }

  /// In degrees east of Greenwich.
  double prime_meridian_of(const ProjObject& single) const {
    const ProjObject meridian(single ? proj_get_prime_meridian(get(), single.get()) : nullptr);
    double longitude = 0;
    double radians_per_unit = 0;
    if (meridian)
      proj_prime_meridian_get_parameters(get(), meridian.get(), &longitude, &radians_per_unit, nullptr);
    return proj_todeg(longitude * radians_per_unit);
  }

  /// Version 1 where that can express it.
  std::string wkt_of(const ProjObject& system) const {
    const std::array<const char*, 2> one_line = {"MULTILINE=NO", nullptr};
    std::string wkt;
    for (const PJ_WKT_TYPE version : {PJ_WKT1_GDAL, PJ_WKT2_2019}) {
      if (system && wkt.empty())
        wkt = text_or_none(proj_as_wkt(get(), system.get(), version, one_line.data()));
    }
    return wkt;
  }

  /// Eastings and longitudes come first, whatever the systems' own order.
  ProjObject conversion(const ProjObject& from, const ProjObject& to) const {
    if (!from || !to) return nullptr;
    const ProjObject raw(proj_create_crs_to_crs_from_pj(get(), from.get(), to.get(), nullptr, nullptr));
    return ProjObject(raw ? proj_normalize_for_visualization(get(), raw.get()) : nullptr);
  }

  ProjObject axes_of(const ProjObject& single) const {
    return ProjObject(single ? proj_crs_get_coordinate_system(get(), single.get()) : nullptr);
  }

  std::optional<double> unit_of(const ProjObject& single) const {
    const ProjObject axes = axes_of(single);
    double factor = 0;
    const char* name = nullptr;
    if (!axes || proj_cs_get_axis_info(get(), axes.get(), 0, nullptr, nullptr, nullptr, &factor, &name,
                                       nullptr, nullptr) == 0)
      return std::nullopt;
    // The name wins over the factor, which writers round or get wrong.
    const std::optional<double> named = unit_named(text_or_none(name));
    return named ? named : unit_named(fmt::format("{}", factor));
  }

  int code_of(const ProjObject& single) const {
    constexpr int kSameButForNames = 70;
    if (!single) return 0;
    const auto stated = [](const PJ* object) {
      return text_or_none(proj_get_id_auth_name(object, 0)) == "EPSG"
                 ? static_cast<int>(parse_count(text_or_none(proj_get_id_code(object, 0))).value_or(0))
                 : 0;
    };
    if (const int code = stated(single.get()); code != 0) return code;
    int* confidence = nullptr;
    PJ_OBJ_LIST* const matches = proj_identify(get(), single.get(), "EPSG", nullptr, &confidence);
    int code = 0;
    if (matches != nullptr && proj_list_get_count(matches) > 0 && confidence[0] >= kSameButForNames &&
        (proj_list_get_count(matches) == 1 || confidence[1] < confidence[0]))
      code = stated(ProjObject(proj_list_get(get(), matches, 0)).get());
    proj_int_list_destroy(confidence);
    proj_list_destroy(matches);
    return code;
  }

 private:
  std::unique_ptr<PJ_CONTEXT, decltype(&proj_context_destroy)> context_;
};

inline Eigen::Vector3d carried(const ProjObject& step, PJ_DIRECTION direction, const Eigen::Vector3d& place) {
  const PJ_XYZ moved =
      proj_trans(step.get(), direction, proj_coord(place.x(), place.y(), place.z(), HUGE_VAL)).xyz;
  return {moved.x, moved.y, moved.z};
}

}  // namespace backsight
