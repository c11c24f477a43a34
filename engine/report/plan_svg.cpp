#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/report/html.hpp"
#include "engine/report/plan.hpp"

namespace backsight {
namespace {

constexpr std::array<const char*, 3> kInkOfVerdict = {"#1d8a3c", "#c77700", "#c02828"};

const char* ink_of(Verdict verdict) {
  return kInkOfVerdict.at(static_cast<size_t>(verdict));
}

std::string line_svg(const Eigen::Vector2d& from, const Eigen::Vector2d& to, const char* ink,
                     bool is_dashed) {
  return fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}" stroke-width="1.5"{}/>)", from.x(),
                     from.y(), to.x(), to.y(), ink, is_dashed ? R"( stroke-dasharray="6 4")" : "");
}

std::string text_svg(const Eigen::Vector2d& at, std::string_view text, std::string_view attributes = "") {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" {}>{}</text>)", at.x(), at.y(), attributes,
                     escaped(text));
}

/// A disc, a triangle or a square, so that a grey print says as much.
std::string verdict_svg(const Eigen::Vector2d& at, Verdict verdict) {
  constexpr std::array<const char*, 3> kShapes = {"m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0", "m0-7l7 12h-14z",
                                                  "m-5-5h10v10h-10z"};
  return fmt::format(R"(<path d="M{:.1f} {:.1f}{}" fill="{}" stroke="white"/>)", at.x(), at.y(),
                     kShapes.at(static_cast<size_t>(verdict)), ink_of(verdict));
}

std::string target_svg(const Eigen::Vector2d& at, bool is_check) {
  return fmt::format(R"(<path d="M{:.1f} {:.1f}{}" stroke="#2468c8" stroke-width="1.3" fill="none"/>)",
                     at.x(), at.y(), is_check ? "m-3-3l6 6m0-6l-6 6" : "m0-5l5 5l-5 5l-5-5z");
}

std::string tie_svg(const Eigen::Vector2d& at) {
  return fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.5" stroke="#8a3cc0" fill="none"/>)", at.x(),
                     at.y());
}

std::string key_svg(double y, const std::vector<Plan::Target>& targets) {
  const bool has_targets = !std::ranges::all_of(targets, &Plan::Target::is_tie);
  std::string svg;
  double x = 16;
  const auto add = [&](const std::string& sign, std::string_view word, double width) {
    svg += sign + text_svg({x + width, y + 4}, word);
    x += width + 7.0 * static_cast<double>(word.size()) + 22;
  };
  for (const Verdict verdict : {Verdict::kAligned, Verdict::kDoubtful, Verdict::kFailed})
    add(verdict_svg({x, y}, verdict), name_of(verdict), 11);
  add(line_svg({x, y}, {x + 24, y}, "#555", false), "on a loop", 29);
  add(line_svg({x, y}, {x + 24, y}, "#555", true), "on no loop, or rejected", 29);
  if (has_targets) add(target_svg({x, y}, false), "control", 10);
  if (has_targets) add(target_svg({x, y}, true), "check", 10);
  if (std::ranges::any_of(targets, &Plan::Target::is_tie)) add(tie_svg({x, y}), "target", 8);
  return svg;
}

/// The pixels of `Plan::ellipse_scale`.
constexpr double kEllipsePixels = 20;

std::string ellipse_svg(const Eigen::Vector2d& at, const Ellipse& ellipse, double scale) {
  return fmt::format(
      R"svg(<ellipse transform="translate({:.1f} {:.1f}) rotate({:.1f})" rx="{:.1f}" ry="{:.1f}" )svg"
      R"(fill="#2468c8" fill-opacity="0.13" stroke="#2468c8" stroke-width="0.8"/>)",
      at.x(), at.y(), -to_degrees(ellipse.radians), kEllipsePixels * ellipse.major / scale,
      kEllipsePixels * ellipse.minor / scale);
}

/// Beside its station, where no other label stands; else nothing.
std::string label_svg(const Eigen::Vector2d& at, const std::string& label,
                      std::vector<Eigen::AlignedBox2d>& labels) {
  const Eigen::Vector2d extent(7.0 * static_cast<double>(label.size()), 12);
  for (const Eigen::Vector2d& offset :
       {Eigen::Vector2d(7, -19), Eigen::Vector2d(7, 6), Eigen::Vector2d(-7 - extent.x(), -19),
        Eigen::Vector2d(-7 - extent.x(), 6)}) {
    const Eigen::AlignedBox2d box(at + offset, at + offset + extent);
    if (std::ranges::any_of(labels, [&](const Eigen::AlignedBox2d& other) { return other.intersects(box); }))
      continue;
    labels.push_back(box);
    return text_svg({box.min().x(), box.max().y()}, label);
  }
  return {};
}

}  // namespace

std::string plan_svg(const Plan& plan, std::optional<double> metres_per_unit, std::optional<size_t> storey) {
  constexpr double kWidth = 960;
  constexpr double kTallest = 430;
  constexpr double kMargin = 36;
  const Eigen::Vector2d size = plan.bounds.sizes().cwiseMax(1e-6);
  const double scale = std::min((kWidth - 3 * kMargin) / size.x(), kTallest / size.y());
  const double height = size.y() * scale + 2 * kMargin + 64;
  const auto on_page = [&](const Eigen::Vector2d& place) -> Eigen::Vector2d {
    return {kWidth / 2 + (place.x() - plan.bounds.center().x()) * scale,
            kMargin + (plan.bounds.max().y() - place.y()) * scale};
  };
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1:.0f}" viewBox="0 0 {0} {1:.0f}" )"
      R"(font-family="sans-serif" font-size="12"><title>Plan of the stations</title><path stroke="#8a919c" stroke-width="1.6" d=")",
      kWidth, height);
  const auto is_shown = [&](const auto& thing) { return !storey || !thing.storey || thing.storey == storey; };
  std::vector<std::reference_wrapper<const Plan::Stand>> stands;
  std::ranges::copy_if(plan.stands, std::back_inserter(stands), is_shown);
  for (const Plan::Stand& stand : stands) {
    for (const Eigen::Vector2d& wall : stand.walls)
      svg += fmt::format("M{:.1f} {:.1f}h1.6", on_page(wall).x(), on_page(wall).y());
  }
  svg += "\"/>\n";
  const double ellipse_scale = plan.ellipse_scale();
  for (const Plan::Stand& stand : stands) {
    if (stand.ellipse) svg += ellipse_svg(on_page(stand.place), *stand.ellipse, ellipse_scale);
  }
  if (ellipse_scale > 0)
    svg += ellipse_svg({32, height - 50}, {ellipse_scale, ellipse_scale, 0}, ellipse_scale) +
           text_svg({58, height - 46}, fmt::format("95% ellipses, enlarged: this one has a radius of {}",
                                                   length_text(ellipse_scale, metres_per_unit)));
  for (const Plan::Line& line : plan.lines) {
    if (line.state == LinkState::kDisabled || line.state == LinkState::kUnused ||
        !is_shown(plan.stands[line.from]) || !is_shown(plan.stands[line.to]))
      continue;
    svg += line_svg(on_page(plan.stands[line.from].place), on_page(plan.stands[line.to].place),
                    ink_of(line.verdict), line.state != LinkState::kChecked);
  }
  for (const Plan::Target& target : plan.targets) {
    if (is_shown(target))
      svg +=
          target.is_tie ? tie_svg(on_page(target.place)) : target_svg(on_page(target.place), target.is_check);
  }
  std::vector<Eigen::AlignedBox2d> labels;
  for (const Plan::Stand& stand : stands)
    svg += verdict_svg(on_page(stand.place), stand.verdict.value_or(Verdict::kFailed)) +
           label_svg(on_page(stand.place), stand.name + (stand.is_parked ? " (not tied)" : ""), labels);
  const double metres = round_length(130 / scale * metres_per_unit.value_or(1));
  const double bar = metres / metres_per_unit.value_or(1) * scale;
  svg += fmt::format(
             R"(<path d="M{:.1f} {:.1f}v6h{:.1f}v-6M20 46v-30m-4 8l4-8l4 8" stroke="#1d2026" fill="none"/>)",
             kWidth - 16 - bar, height - 20, bar) +
         text_svg({kWidth - 16 - bar / 2, height - 22}, fmt::format("{:g} m", metres),
                  R"(text-anchor="middle")") +
         text_svg({28, 26}, "Y");
  return svg + key_svg(height - 16, plan.targets) + "</svg>\n";
}

}  // namespace backsight
