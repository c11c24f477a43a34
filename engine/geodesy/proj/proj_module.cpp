#include "engine/geodesy/proj/proj_module.hpp"

#include <map>

#include "engine/geodesy/proj/proj_context.hpp"
#include "engine/geodesy/proj/transformations.hpp"

namespace backsight {
namespace {

void describe_axes(const ProjContext& context, const ProjObject& grid, SystemFacts& facts) {
  const ProjObject axes =
      context.axes_of(ProjObject(proj_normalize_for_visualization(context.get(), grid.get())));
  if (!axes) return;
  const std::map<std::string, Eigen::Vector2d> compass = {
      {"east", {1, 0}}, {"north", {0, 1}}, {"west", {-1, 0}}, {"south", {0, -1}}};
  Eigen::Matrix2d directions = Eigen::Matrix2d::Zero();
  for (int axis = 0; axis < 2; ++axis) {
    const char* letter = nullptr;
    const char* direction = nullptr;
    proj_cs_get_axis_info(context.get(), axes.get(), axis, nullptr, &letter, &direction, nullptr, nullptr,
                          nullptr, nullptr);
    if (const auto found = compass.find(text_or_none(direction)); found != compass.end())
      directions.col(axis) = found->second;
    facts.is_x_north = axis == 1 && lower_case(text_or_none(letter)) == "x";
  }
  facts.is_mirrored = directions.determinant() < 0;
}

void describe_heights(const ProjContext& context, const ProjObject& plan, const ProjObject& heights,
                      SystemFacts& facts) {
  const ProjObject axes = context.axes_of(plan);
  if (heights) {
    const ProjObject datum(proj_crs_get_datum_forced(context.get(), heights.get()));
    const std::string surface = lower_case(datum ? text_or_none(proj_get_name(datum.get())) : "");
    // Such a datum only serves to give the heights a unit.
    if (surface != "unknown" && surface != "local")
      facts.heights = text_or_none(proj_get_name(heights.get()));
    facts.has_ellipsoidal_heights = surface.find("ellipsoid") != std::string::npos;
  } else if (axes && proj_cs_get_axis_count(context.get(), axes.get()) == 3 &&
             (facts.system.is_grid || facts.system.is_in_degrees)) {
    facts.heights = "ellipsoidal height";
    facts.has_ellipsoidal_heights = true;
  } else {
    facts.plan = facts.system.definition;
    return;
  }
  const ProjObject flat(proj_crs_demote_to_2D(context.get(), nullptr, plan.get()));
  const int code = facts.system.definition.starts_with("EPSG:") ? context.code_of(flat) : 0;
  facts.plan = code == 0 ? context.wkt_of(flat) : fmt::format("EPSG:{}", code);
}

ProjObject in_unit(const ProjContext& context, ProjObject single, double metres) {
  if (!single || context.unit_of(single) == metres) return single;
  const ProjObject altered(proj_crs_alter_cs_linear_unit(
      context.get(), single.get(), unit_name(metres).c_str(), metres, nullptr, nullptr));
  if (!altered) return nullptr;
  const std::string name =
      fmt::format("{} ({})", text_or_none(proj_get_name(single.get())), unit_name(metres));
  return ProjObject(proj_alter_name(context.get(), altered.get(), name.c_str()));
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
    facts.wkt = context.wkt_of(whole);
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
    // WKT 1 does not keep the axes' letters.
    if (facts.system.is_grid) describe_axes(context, listed ? listed : plan, facts);
    describe_heights(context, plan, heights, facts);
    return facts;
  }

  std::string wkt_in_units(const std::string& definition, double metres_per_unit,
                           double metres_per_height_unit) const override {
    const ProjContext context;
    const ProjObject whole = context.system(definition);
    const ProjObject plan = in_unit(context, context.part(whole, 0), metres_per_unit);
    const ProjObject heights = in_unit(context, context.part(whole, 1), metres_per_height_unit);
    if (!plan || !heights) return context.wkt_of(plan);
    const std::string name =
        text_or_none(proj_get_name(plan.get())) + " + " + text_or_none(proj_get_name(heights.get()));
    return context.wkt_of(
        ProjObject(proj_create_compound_crs(context.get(), name.c_str(), plan.get(), heights.get())));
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

  Transformation convert(const std::string& from, const std::string& to,
                         std::span<Eigen::Vector2d> places) const override {
    return transform_places(from, to, places);
  }

  Transformation convert_heights(const std::string& from, const std::string& to,
                                 std::span<Eigen::Vector3d> places) const override {
    return transform_heights(from, to, places);
  }

  void subtract_geoid(const std::filesystem::path& grid, std::span<Eigen::Vector3d> places) const override {
    shift_by_geoid(grid, places);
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
