#include "engine/geodesy/proj/proj_module.hpp"

#include <fmt/format.h>
#include <proj.h>
#include <proj_experimental.h>

#include <array>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"

namespace backsight {
namespace {

using ProjObject = std::unique_ptr<PJ, decltype([](PJ* object) { proj_destroy(object); })>;

std::string text_or_none(const char* text) {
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

  /// Part 0 is the plan, and part 1 the heights.
  ProjObject part(const ProjObject& whole, int index) const {
    if (!whole) return nullptr;
    const PJ_TYPE type = proj_get_type(whole.get());
    if (type == PJ_TYPE_BOUND_CRS) return part(ProjObject(proj_get_source_crs(get(), whole.get())), index);
    if (type == PJ_TYPE_COMPOUND_CRS)
      return part(ProjObject(proj_crs_get_sub_crs(get(), whole.get(), index)), 0);
    return index == 0 ? ProjObject(proj_clone(get(), whole.get())) : nullptr;
  }

  /// The geographic system that a grid rests on, in degrees.
  ProjObject degrees_of(const ProjObject& grid) const {
    const ProjObject base(grid ? proj_crs_get_geodetic_crs(get(), grid.get()) : nullptr);
    if (!base) return nullptr;
    return ProjObject(proj_crs_alter_cs_angular_unit(get(), base.get(), nullptr, 0, nullptr, nullptr));
  }

  /// Eastings and longitudes come first, whatever the systems' own order.
  ProjObject conversion(const ProjObject& from, const ProjObject& to) const {
    if (!from || !to) return nullptr;
    const ProjObject raw(proj_create_crs_to_crs_from_pj(get(), from.get(), to.get(), nullptr, nullptr));
    return ProjObject(raw ? proj_normalize_for_visualization(get(), raw.get()) : nullptr);
  }

  std::optional<double> unit_of(const ProjObject& single) const {
    const ProjObject axes(single ? proj_crs_get_coordinate_system(get(), single.get()) : nullptr);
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

Eigen::Vector3d carried(const ProjObject& step, PJ_DIRECTION direction, const Eigen::Vector3d& place) {
  const PJ_XYZ moved =
      proj_trans(step.get(), direction, proj_coord(place.x(), place.y(), place.z(), HUGE_VAL)).xyz;
  return {moved.x, moved.y, moved.z};
}

class ProjTopocentre : public Topocentre {
 public:
  ProjTopocentre(const std::string& definition, const Eigen::Vector3d& origin) {
    const ProjObject grid = context_.part(context_.system(definition), 0);
    unprojection_ = context_.conversion(grid, context_.degrees_of(grid));
    if (!unprojection_) return;
    units_.head<2>().setConstant(context_.unit_of(grid).value_or(1));
    const Eigen::Vector3d degrees = carried(unprojection_, PJ_FWD, origin.cwiseQuotient(units_));
    if (!degrees.allFinite()) return;
    std::array<double, 2> half_axes{};
    proj_ellipsoid_get_parameters(context_.get(),
                                  ProjObject(proj_get_ellipsoid(context_.get(), grid.get())).get(),
                                  half_axes.data(), &half_axes[1], nullptr, nullptr);
    local_.reset(proj_create(
        context_.get(),
        fmt::format("+proj=pipeline +a={} +b={} +step +proj=unitconvert +xy_in=deg +xy_out=rad "
                    "+step +proj=cart +step +proj=topocentric +lon_0={:.14f} +lat_0={:.14f} +h_0={:.6f}",
                    half_axes[0], half_axes[1], degrees.x(), degrees.y(), origin.z())
            .c_str()));
  }

  bool is_sound() const { return local_ != nullptr; }

  Eigen::Vector3d from_grid(const Eigen::Vector3d& place) const override {
    return carried(local_, PJ_FWD, carried(unprojection_, PJ_FWD, place.cwiseQuotient(units_)));
  }
  Eigen::Vector3d to_grid(const Eigen::Vector3d& place) const override {
    return carried(unprojection_, PJ_INV, carried(local_, PJ_INV, place)).cwiseProduct(units_);
  }

 private:
  ProjContext context_;
  ProjObject unprojection_;
  ProjObject local_;
  Eigen::Vector3d units_ = Eigen::Vector3d::Ones();
};

class InstalledProj : public ProjLibrary {
 public:
  std::optional<SystemFacts> facts_of(const std::string& definition) const override {
    const ProjContext context;
    const ProjObject whole = context.system(definition);
    const ProjObject plan = context.part(whole, 0);
    if (!plan || proj_get_type(plan.get()) == PJ_TYPE_VERTICAL_CRS) return std::nullopt;
    const ProjObject heights = context.part(whole, 1);
    const PJ_TYPE type = proj_get_type(plan.get());
    const bool is_in_degrees = type == PJ_TYPE_GEOGRAPHIC_2D_CRS || type == PJ_TYPE_GEOGRAPHIC_3D_CRS;
    SystemFacts facts{{definition, text_or_none(proj_get_name(whole.get())),
                       is_in_degrees ? std::nullopt : context.unit_of(plan), context.unit_of(heights),
                       type == PJ_TYPE_PROJECTED_CRS, is_in_degrees}};
    const std::array<const char*, 2> one_line = {"MULTILINE=NO", nullptr};
    for (const PJ_WKT_TYPE version : {PJ_WKT1_GDAL, PJ_WKT2_2019}) {
      if (facts.wkt.empty())
        facts.wkt = text_or_none(proj_as_wkt(context.get(), whole.get(), version, one_line.data()));
    }
    facts.plan_code = context.code_of(plan);
    facts.height_code = context.code_of(heights);
    const ProjObject listed =
        facts.plan_code == 0 ? nullptr : context.system(fmt::format("EPSG:{}", facts.plan_code));
    Eigen::Vector4d edges;
    if (listed &&
        proj_get_area_of_use(context.get(), listed.get(), edges.data(), &edges[1], &edges[2], &edges[3],
                             nullptr) != 0 &&
        edges[0] >= -180)
      facts.area = {edges.head<2>(), edges.tail<2>()};
    return facts;
  }

  bool are_same(const std::string& first, const std::string& second) const override {
    const ProjContext context;
    const auto agree_in = [&](int index) {
      const ProjObject one = context.part(context.system(first), index);
      const ProjObject other = context.part(context.system(second), index);
      if (!one || !other) return index == 1;
      const int code = context.code_of(one);
      return (code != 0 && code == context.code_of(other)) ||
             proj_is_equivalent_to_with_ctx(context.get(), one.get(), other.get(),
                                            PJ_COMP_EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS) != 0;
    };
    return agree_in(0) && agree_in(1);
  }

  std::vector<SystemEntry> catalogue() const override {
    const ProjContext context;
    int count = 0;
    PROJ_CRS_INFO** const list = proj_get_crs_info_list_from_database(context.get(), "EPSG", nullptr, &count);
    std::vector<SystemEntry> entries;
    for (const PROJ_CRS_INFO* each : std::span(list, count)) {
      if (each->deprecated == 0 && (each->type == PJ_TYPE_PROJECTED_CRS ||
                                    (each->type == PJ_TYPE_COMPOUND_CRS &&
                                     std::string_view(each->name).find(" / ") != std::string_view::npos)))
        entries.push_back({fmt::format("EPSG:{}", each->code), each->name, text_or_none(each->area_name)});
    }
    proj_crs_info_list_destroy(list);
    return entries;
  }

  std::optional<double> convert(const std::string& from, const std::string& to,
                                std::span<Eigen::Vector2d> places) const override {
    const ProjContext context;
    const auto end = [&](const std::string& own, const std::string& other) {
      return own.empty() ? context.degrees_of(context.part(context.system(other), 0))
                         : context.part(context.system(own), 0);
    };
    const ProjObject step = context.conversion(end(from, to), end(to, from));
    for (Eigen::Vector2d& place : places) {
      place = step ? Eigen::Vector2d(carried(step, PJ_FWD, {place.x(), place.y(), 0}).head<2>())
                   : Eigen::Vector2d(HUGE_VAL, HUGE_VAL);
    }
    const ProjObject used(step ? proj_trans_get_last_used_operation(step.get()) : nullptr);
    const double accuracy = used ? proj_coordoperation_get_accuracy(context.get(), used.get()) : -1;
    return accuracy < 0 ? std::nullopt : std::optional(accuracy);
  }

  std::unique_ptr<Topocentre> topocentre(const std::string& grid,
                                         const Eigen::Vector3d& origin) const override {
    auto made = std::make_unique<ProjTopocentre>(grid, origin);
    return made->is_sound() ? std::move(made) : nullptr;
  }
};

}  // namespace

const ProjLibrary* backsight_proj_library() {
  static const InstalledProj kLibrary;
  return &kLibrary;
}

}  // namespace backsight
