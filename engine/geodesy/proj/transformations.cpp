#include "engine/geodesy/proj/transformations.hpp"

#include "engine/geodesy/proj/proj_context.hpp"

namespace backsight {
namespace {

using Places = std::vector<Eigen::Vector3d>;

Places carried_all(const ProjObject& step, Places places) {
  for (Eigen::Vector3d& place : places)
    place = step ? carried(step, PJ_FWD, place) : Eigen::Vector3d::Constant(HUGE_VAL);
  return places;
}

/// Of a single system, as degrees from Greenwich.
Places in_degrees(const ProjContext& context, const ProjObject& system, Places places) {
  places = carried_all(context.conversion(system, context.degrees_of(system)), std::move(places));
  const double meridian = context.prime_meridian_of(system);
  for (Eigen::Vector3d& place : places) place.x() += meridian;
  return places;
}

Eigen::AlignedBox2d area_round(std::span<const Eigen::Vector3d> degrees) {
  Eigen::AlignedBox2d area;
  for (const Eigen::Vector3d& place : degrees) {
    if (place.allFinite()) area.extend(Eigen::Vector2d(std::remainder(place.x(), 360), place.y()));
  }
  return area;
}

/// The best first, whether or not its grids are installed.
std::vector<ProjObject> operations_between(const ProjContext& context, const ProjObject& from,
                                           const ProjObject& to, const Eigen::AlignedBox2d& area) {
  constexpr double kMarginDegrees = 1e-4;
  if (!from || !to || area.isEmpty()) return {};
  const std::unique_ptr<PJ_OPERATION_FACTORY_CONTEXT, ProjDestroyer> search(
      proj_create_operation_factory_context(context.get(), nullptr));
  proj_operation_factory_context_set_area_of_interest(
      context.get(), search.get(), area.min().x() - kMarginDegrees, area.min().y() - kMarginDegrees,
      area.max().x() + kMarginDegrees, area.max().y() + kMarginDegrees);
  proj_operation_factory_context_set_spatial_criterion(context.get(), search.get(),
                                                       PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION);
  proj_operation_factory_context_set_grid_availability_use(context.get(), search.get(),
                                                           PROJ_GRID_AVAILABILITY_IGNORED);
  const std::unique_ptr<PJ_OBJ_LIST, ProjDestroyer> list(
      proj_create_operations(context.get(), from.get(), to.get(), search.get()));
  std::vector<ProjObject> operations;
  for (int i = 0; list && i < proj_list_get_count(list.get()); ++i)
    operations.emplace_back(proj_list_get(context.get(), list.get(), i));
  std::erase(operations, nullptr);
  return operations;
}

std::string missing_grid_of(const ProjContext& context, const ProjObject& operation) {
  for (int i = 0; i < proj_coordoperation_get_grid_used_count(context.get(), operation.get()); ++i) {
    const char* name = nullptr;
    int is_there = 0;
    proj_coordoperation_get_grid_used(context.get(), operation.get(), i, &name, nullptr, nullptr, nullptr,
                                      nullptr, nullptr, &is_there);
    if (is_there == 0) return text_or_none(name);
  }
  return {};
}

/// One operation serves all places, since a seam between two would distort the control.
Transformation apply_best(const ProjContext& context, std::span<const ProjObject> operations,
                          Places& places) {
  Transformation used;
  for (const ProjObject& operation : operations) {
    if (const std::string grid = missing_grid_of(context, operation); !grid.empty()) {
      if (used.missing_grid.empty()) used.missing_grid = grid;
      continue;
    }
    Places moved =
        carried_all(ProjObject(proj_normalize_for_visualization(context.get(), operation.get())), places);
    if (!std::ranges::all_of(moved, [](const Eigen::Vector3d& place) { return place.allFinite(); })) continue;
    places = std::move(moved);
    used.name = text_or_none(proj_get_name(operation.get()));
    used.is_ballpark = proj_coordoperation_has_ballpark_transformation(context.get(), operation.get()) != 0;
    if (const double metres = proj_coordoperation_get_accuracy(context.get(), operation.get());
        metres >= 0 && !used.is_ballpark)
      used.accuracy = metres;
    break;
  }
  return used;
}

/// The plan, with the shift to WGS 84 that its definition may have.
ProjObject plan_with_shift(const ProjContext& context, const std::string& definition) {
  ProjObject whole = context.system(definition);
  if (!whole || proj_get_type(whole.get()) != PJ_TYPE_COMPOUND_CRS) return whole;
  return ProjObject(proj_crs_get_sub_crs(context.get(), whole.get(), 0));
}

Transformation change_system(const ProjContext& context, const std::string& from, const std::string& to,
                             Places& places) {
  const ProjObject source = context.part(context.system(from), 0);
  const Places degrees = in_degrees(context, source, places);
  const Eigen::AlignedBox2d area = area_round(degrees);
  const Places given = places;
  Transformation used = apply_best(
      context, operations_between(context, source, context.part(context.system(to), 0), area), places);
  if (used.name.empty()) {
    // Where some places are at fault, only those are marked.
    const bool are_sound = std::ranges::all_of(degrees, [](const auto& place) { return place.allFinite(); });
    places = are_sound ? carried_all(nullptr, places) : degrees;
  }
  if (!used.is_ballpark) return used;
  Places shifted = given;
  Transformation own = apply_best(
      context,
      operations_between(context, plan_with_shift(context, from), plan_with_shift(context, to), area),
      shifted);
  if (own.name.empty() || own.is_ballpark) return used;
  places = shifted;
  return own;
}

}  // namespace

Transformation transform_places(const std::string& from, const std::string& to,
                                std::span<Eigen::Vector2d> places) {
  const ProjContext context;
  Places moved;
  for (const Eigen::Vector2d& place : places) moved.emplace_back(place.x(), place.y(), 0);
  Transformation used{"projection", 0};
  if (to.empty()) {
    moved = in_degrees(context, context.part(context.system(from), 0), moved);
  } else if (from.empty()) {
    const ProjObject grid = context.part(context.system(to), 0);
    const double meridian = context.prime_meridian_of(grid);
    for (Eigen::Vector3d& place : moved) place.x() -= meridian;
    moved = carried_all(context.conversion(context.degrees_of(grid), grid), moved);
  } else {
    used = change_system(context, from, to, moved);
  }
  for (size_t i = 0; i < places.size(); ++i) places[i] = moved[i].head<2>();
  return used;
}

Transformation transform_heights(const std::string& from, const std::string& to,
                                 std::span<Eigen::Vector3d> places) {
  const ProjContext context;
  const ProjObject plan = context.part(context.system(from), 0);
  const ProjObject base(plan ? proj_crs_get_geodetic_crs(context.get(), plan.get()) : nullptr);
  if (!base) return {};
  const ProjObject flat(proj_crs_demote_to_2D(context.get(), nullptr, base.get()));
  const auto above = [&](const ProjObject& heights) {
    return ProjObject(heights ? proj_create_compound_crs(context.get(), nullptr, flat.get(), heights.get())
                              : proj_crs_promote_to_3D(context.get(), nullptr, base.get()));
  };
  const ProjObject own = context.part(context.system(from), 1);
  const ProjObject wanted = context.part(context.system(to), 1);
  Places moved(places.begin(), places.end());
  const double meridian = context.prime_meridian_of(base);
  for (Eigen::Vector3d& place : moved)
    place = {place.x() - meridian, place.y(), place.z() / context.unit_of(own).value_or(1)};
  // The base may count in grads.
  moved = carried_all(context.conversion(context.degrees_of(flat), flat), moved);
  std::vector<ProjObject> operations =
      operations_between(context, above(own), above(wanted), area_round(places));
  std::erase_if(operations, [&](const ProjObject& operation) {
    return proj_coordoperation_has_ballpark_transformation(context.get(), operation.get()) != 0 &&
           missing_grid_of(context, operation).empty();
  });
  Transformation used = apply_best(context, operations, moved);
  for (size_t i = 0; i < places.size() && !used.name.empty(); ++i)
    places[i].z() = moved[i].z() * context.unit_of(wanted).value_or(1);
  return used;
}

void shift_by_geoid(const std::filesystem::path& grid, std::span<Eigen::Vector3d> places) {
  std::string path = std::filesystem::absolute(grid).string();
  const ProjContext context;
  // A path may hold blanks, commas and signs that mean something in a PROJ string.
  const auto find = [](PJ_CONTEXT* /*context*/, const char* name, void* found) -> const char* {
    return std::string_view(name) == "given-geoid" ? static_cast<const char*>(found) : nullptr;
  };
  proj_context_set_file_finder(context.get(), find, path.data());
  const ProjObject step(proj_create(context.get(), "+proj=vgridshift +grids=given-geoid +multiplier=-1"));
  for (Eigen::Vector3d& place : places)
    place.z() = step ? carried(step, PJ_FWD, {proj_torad(place.x()), proj_torad(place.y()), place.z()}).z()
                     : HUGE_VAL;
}

}  // namespace backsight
