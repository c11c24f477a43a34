#include "widgets/sequence/sequence_content.hpp"

#include <QObject>

#include "engine/report/picture.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {
namespace {

MarkupItem path_markup(LegendEntry legend, size_t count,
                       const std::function<Eigen::Vector3d(size_t)>& place_of, float width) {
  MarkupItem path{std::move(legend), {}, true, width, true};
  for (size_t i = 1; i < count; ++i) {
    for (const size_t end : {i - 1, i}) path.points.emplace_back(place_of(end).cast<float>());
  }
  return path;
}

void add_paths(const Sequence& sequence, const SequenceRuns& runs, const SequenceRun* shown, size_t frame,
               ViewContent& content) {
  const auto reference_at = [&](size_t i) -> Eigen::Vector3d {
    return sequence.reference.front().inverse() * (sequence.reference[i] * content.origin) - content.origin;
  };
  if (shown != nullptr)
    content.markup.push_back(path_markup({"reference", QObject::tr("Reference"), Qt::white},
                                         sequence.reference.size(), reference_at, 1));
  for (size_t number = 0; number < runs.size(); ++number) {
    const std::vector<FrameOutcome>& frames = runs[number]->trajectory.frames;
    const auto place_at = [&](size_t i) -> Eigen::Vector3d {
      return frames[i].world_from_scan * content.origin - content.origin;
    };
    const bool is_shown = runs[number].get() == shown;
    const QString label = QStringLiteral("%1: %2").arg(number + 1).arg(to_text(runs[number]->label));
    content.markup.push_back(
        path_markup({"run " + label, label, kSeriesColours[number % kSeriesColours.size()]},
                    is_shown ? frame + 1 : frames.size(), place_at, is_shown ? 3 : 2));
    if (!is_shown) continue;
    MarkupItem flagged{{"flagged", QObject::tr("Doubtful or failed frames"), 0xff5050}, {}, false, 6, true};
    for (size_t i = 0; i <= frame; ++i) {
      if (frames[i].verdict != Verdict::kAligned) flagged.points.emplace_back(place_at(i).cast<float>());
    }
    content.markup.push_back(flagged);
    MarkupItem closures{{"closures", QObject::tr("Loop closures"), 0xffb030}, {}, true, 4, true};
    for (const Closure& closure : shown->trajectory.closures) {
      if (closure.is_disabled || closure.later > frame) continue;
      // An arch, since its two ends lie close together.
      const Point later = place_at(closure.later).cast<float>();
      const Point earlier = place_at(closure.earlier).cast<float>();
      const Point top =
          (later + earlier) / 2 +
          Point(0, 0, static_cast<float>(8 * shown->trajectory.voxel / content.metres_per_unit));
      closures.points.insert(closures.points.end(), {later, top, top, earlier});
    }
    content.markup.push_back(closures);
    content.markers.push_back({content.origin + place_at(frame), QObject::tr("Sensor")});
  }
  std::erase_if(content.markup, [](const MarkupItem& item) { return item.points.empty(); });
}

}  // namespace

ViewContent content_of_sequence(const Sequence& sequence, const SequenceRuns& runs, const SequenceRun* shown,
                                size_t frame, const SequenceClouds& clouds) {
  ViewContent content;
  content.metres_per_unit = sequence.metres_per_unit.value_or(1);
  const auto add_cloud = [&](LegendEntry legend, const std::shared_ptr<const Preview>& cloud) {
    if (!cloud || cloud->points.empty()) return;
    content.origin = cloud->origin;
    content.clouds.push_back({std::move(legend), cloud, Pose::Identity(), content.clouds.empty()});
  };
  add_cloud({"map", QObject::tr("Map"), 0x9aa3b2}, clouds.map);
  add_cloud({clouds.sampled ? "whole frame" : "frame", QObject::tr("This frame"), role_colours().aligned,
             !clouds.sampled},
            clouds.frame);
  add_cloud({"sampled", QObject::tr("Sampled points"), role_colours().source}, clouds.sampled);

  add_paths(sequence, runs, shown, frame, content);
  if (shown == nullptr) {
    content.caption = QObject::tr("%1: no run yet").arg(to_text(sequence.name));
    return content;
  }
  const FrameOutcome& outcome = shown->trajectory.frames[frame];
  content.caption = QObject::tr("Frame %1: %2").arg(frame + 1).arg(verdict_word(outcome.verdict));
  if (!outcome.reasons.empty()) content.caption += ". " + to_text(outcome.reasons.front().text);
  content.caption_icon = verdict_icon(outcome.verdict);
  return content;
}

}  // namespace backsight
