#include "widgets/viewer/site_content.hpp"

#include <QObject>

#include "engine/report/plan.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {
namespace {

/// On a coarse grid, so that an adjustment does not shift it under the camera.
Eigen::Vector3d origin_of_site(const Project& project, const Plan::Stand& first) {
  constexpr double kStep = 256;
  return kStep *
         (*first.world_from_scan * project.loaded(first.scan)->preview.origin / kStep).array().round();
}

}  // namespace

ViewContent content_of_site(const Project& project) {
  ViewContent content;
  content.metres_per_unit = project.metres_per_unit.value_or(1);
  const std::vector<Plan::Stand> stands = stands_of(project);
  if (stands.empty()) return content;
  content.origin = origin_of_site(project, stands.front());
  for (const Plan::Stand& stand : stands) {
    const std::shared_ptr<const LoadedScan> loaded = project.loaded(stand.scan);
    content.clouds.push_back(
        {{"station " + QString::number(stand.scan), to_text(stand.name), station_colour(project, stand.scan)},
         {loaded, &loaded->preview},
         *stand.world_from_scan,
         true,
         stand.scan});
    if (stand.is_parked && stand.verdict && stands.size() < 60) {
      content.markers.push_back(
          {{stand.place.x(), stand.place.y(), project.outcome_of_station(stand.scan)->position.z()},
           QObject::tr("%1: not tied").arg(to_text(stand.name)),
           0xff8080});
    }
  }
  content.caption = project.solution ? QObject::tr("All stations") : QObject::tr("Not registered yet");
  return content;
}

void place_in_site(const Project& project, ViewContent& content) {
  const std::vector<Plan::Stand> stands = stands_of(project);
  for (const Plan::Stand& stand : stands) {
    if (stand.scan == project.target)
      content.move_to(*stand.world_from_scan, origin_of_site(project, stands.front()));
  }
}

}  // namespace backsight
