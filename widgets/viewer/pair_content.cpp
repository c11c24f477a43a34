#include "widgets/viewer/pair_content.hpp"

#include <QObject>

#include "engine/compare/entrant.hpp"
#include "engine/core/units.hpp"
#include "engine/report/result_summary.hpp"
#include "engine/verdict/reason_codes.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {
namespace {

void add_cloud(ViewContent& content, const Project& project, Id id, LegendEntry legend,
               const Pose& world_from_file) {
  const std::shared_ptr<const LoadedScan> loaded = project.loaded(id);
  if (!loaded) return;
  legend.label = legend.label.arg(to_text(project.scan(id)->name));
  if (content.clouds.empty()) content.origin = world_from_file * loaded->preview.origin;
  content.clouds.push_back({legend, {loaded, &loaded->preview}, world_from_file, true, id});
  content.metres_per_unit = project.metres_per_unit.value_or(1);
}

ViewContent content_of_target(const Project& project, Id target) {
  ViewContent content;
  add_cloud(content, project, target, {"target", QObject::tr("Target: %1"), role_colours().target},
            Pose::Identity());
  return content;
}

void add_start(ViewContent& content, const Project& project, Id source, const Pose& start) {
  add_cloud(content, project, source, {"source", QObject::tr("Source: %1"), role_colours().source}, start);
}

MarkupItem layer_markup(const Layer& layer, LegendEntry legend, const Pose& view_from_source,
                        const Pose& view_from_target) {
  MarkupItem item{std::move(legend), moved(view_from_source, layer.source),
                  layer.kind != Layer::Kind::kPoints};
  item.width = item.is_lines ? 1.5F : 5;
  const Points target = moved(view_from_target, layer.target);
  Points all = std::exchange(item.points, {});
  if (layer.kind == Layer::Kind::kMatches) {
    for (size_t i = 0; i < std::min(all.size(), target.size()); ++i)
      item.points.insert(item.points.end(), {all[i], target[i]});
    return item;
  }
  all.insert(all.end(), target.begin(), target.end());
  if (layer.kind != Layer::Kind::kPatches) {
    item.points = all;
    return item;
  }
  for (size_t i = 0; i < all.size() / 4 * 4; ++i)
    item.points.insert(item.points.end(), {all[i], all[i / 4 * 4 + (i + 1) % 4]});
  return item;
}

/// A double arrow along a slide; a double arc about the axis of a turn. As dense points, since a core
/// profile need not draw wide lines.
Points weak_motion_dots(const WeakMotion& motion, const Eigen::Vector3d& origin, double size) {
  constexpr int kSteps = 24;
  const Eigen::Vector3d centre = motion.centre - origin;
  const Eigen::Vector3d across = motion.direction.unitOrthogonal();
  const auto path = [&](double share) -> Eigen::Vector3d {
    if (!motion.is_turn) return centre + share * size * motion.direction;
    return centre + 0.6 * size * (Eigen::AngleAxisd(2.5 * share, motion.direction) * across);
  };
  Points dots;
  const auto add = [&](const Eigen::Vector3d& from, const Eigen::Vector3d& to) {
    for (int dot = 0; dot <= 100; ++dot) dots.emplace_back((from + (to - from) * dot / 100.0).cast<float>());
  };
  for (int step = -kSteps; step < kSteps; ++step) add(path(1.0 * step / kSteps), path((step + 1.0) / kSteps));
  for (const double end : {-1, 1}) {
    const Eigen::Vector3d back = (path(0.95 * end) - path(end)).normalized();
    for (int barb = 0; barb < 4; ++barb) {
      add(path(end), path(end) + size * (0.2 * back + 0.08 * (Eigen::AngleAxisd(to_radians(90 * barb), back) *
                                                              back.unitOrthogonal())));
    }
  }
  if (motion.is_turn) add(centre - 0.5 * size * motion.direction, centre + 0.5 * size * motion.direction);
  return dots;
}

void add_markup(ViewContent& content, const PairResult& result, const Pose& pose) {
  constexpr std::array<QRgb, 4> kLayerColours = {0xffffff, 0x5090ff, 0xff9a30, 0x9a8cff};
  const Pose view_from_world = translation_by(-content.origin);
  const Pose view_from_aligned = view_from_world * pose * translation_by(result.source_origin);
  const Pose view_from_start = view_from_world * result.start * translation_by(result.source_origin);
  const Pose view_from_target = view_from_world * translation_by(result.target_origin);
  const Judgement& judgement = result.judgement;

  const bool is_suspect = judgement.verdict != Verdict::kAligned;
  const LegendEntry contradictions = has_code(judgement.reasons, reason_code::kChanged)
                                         ? LegendEntry{"changes", QObject::tr("What changed"), 0xff3020, true}
                                         : LegendEntry{is_suspect ? "contradictions" : "stray contradictions",
                                                       QObject::tr("In empty space"), 0xff3020, is_suspect};
  content.markup.push_back(
      layer_markup(result.contradictions, contradictions, view_from_aligned, view_from_target));
  if (judgement.weakest && !content.clouds.empty()) {
    const LegendEntry legend{
        judgement.is_loose ? "free direction" : "weakest direction",
        judgement.is_loose ? QObject::tr("Free direction") : QObject::tr("Weakest direction"), 0x30e8ff,
        judgement.is_loose};
    content.markup.push_back({legend,
                              weak_motion_dots(*judgement.weakest, content.origin,
                                               0.3 * content.framed_bounds().diagonal().norm()),
                              false, 5, true});
  }
  size_t number = 0;
  for (const Layer& layer : result.explanation.layers) {
    const LegendEntry legend{"layer " + to_text(layer.name), to_text(layer.name),
                             kLayerColours[number++ % kLayerColours.size()],
                             layer.name == kMovedSurfaceLayer};
    // From the aligned source a right match would have no length.
    content.markup.push_back(
        layer_markup(layer, legend, layer.kind == Layer::Kind::kMatches ? view_from_start : view_from_aligned,
                     view_from_target));
  }
}

}  // namespace

ViewContent content_before(const Project& project, const ProjectResult* result,
                           const std::optional<Pose>& start) {
  ViewContent content = content_of_target(project, project.target);
  add_start(
      content, project, project.source,
      result != nullptr
          ? result->result->start
          : start.value_or(project.pair(project.source, project.target).start.value_or(Pose::Identity())));
  if (result == nullptr) return content;
  content.caption = QObject::tr("Before");
  // The start may be a continent away.
  if (content.clouds.size() == 2) content.clouds.back().is_framed = false;
  return content;
}

ViewContent content_after(const Project& project, const ProjectResult& result, size_t rival) {
  const PairResult& found = *result.result;
  ViewContent content = content_of_target(project, result.target);
  content.caption = verdict_word(found.judgement.verdict);
  if (result.mark != Mark::kNone)
    content.caption = QObject::tr("%1 (verdict: %2)").arg(mark_word(result.mark), content.caption.toLower());
  content.caption_icon = outcome_icon(result);
  if (!found.target_from_source) return content;

  if (rival > 0 && rival <= found.judgement.rivals.size()) {
    content.caption = QObject::tr("Rival %1").arg(rival);
    content.caption_icon = verdict_icon(Verdict::kDoubtful);
    add_cloud(content, project, result.source,
              {"aligned", QObject::tr("Rival pose: %1"), role_colours().aligned},
              found.judgement.rivals[rival - 1].target_from_source);
    return content;
  }
  const QString label =
      result.counts_as_success() ? QObject::tr("Aligned: %1") : QObject::tr("Best guess: %1");
  add_cloud(content, project, result.source, {"aligned", label, role_colours().aligned},
            *found.target_from_source);
  add_markup(content, found, *found.target_from_source);
  return content;
}

ViewContent content_in_comparison(const Project& project, const ProjectResult& result, size_t rival,
                                  bool shows_own_pose) {
  const PairResult& found = *result.result;
  const bool is_own = shows_own_pose && found.own;
  ViewContent content =
      is_own ? content_of_target(project, result.target) : content_after(project, result, rival);
  if (is_own) {
    add_cloud(content, project, result.source,
              {"aligned", QObject::tr("Own pose: %1"), role_colours().aligned},
              found.own->target_from_source);
  }
  QStringList lines = {to_text(Entrant{result.method, result.settings}.label()),
                       is_own ? QObject::tr("Own pose · %1").arg(to_text(seconds_text(found.seconds.propose)))
                              : content.caption + " · " + to_text(seconds_text(found.seconds.total()))};
  if (found.own) lines << (is_own ? QObject::tr("then ") : QString()) + to_text(refinement_text(found));
  content.caption = lines.join('\n');
  return content;
}

std::vector<ViewContent> contents_apart(const ViewContent& both) {
  std::vector<ViewContent> contents(2);
  for (size_t i = 0; i < 2; ++i) {
    const CloudItem& item = contents[i].clouds.emplace_back(both.clouds.at(1 - i));
    contents[i].origin = item.world_from_points() * item.cloud->core.center().cast<double>().eval();
    contents[i].metres_per_unit = both.metres_per_unit;
  }
  return contents;
}

ViewContent content_overlaid(const Project& project, const ProjectResult& result, size_t rival) {
  ViewContent content = content_after(project, result, rival);
  const size_t count = content.clouds.size();
  add_start(content, project, result.source, result.result->start);
  if (count == 2) {
    content.clouds.back().is_framed = false;
    std::swap(content.clouds[1], content.clouds[2]);
  }
  return content;
}

}  // namespace backsight
