#include <fmt/format.h>

#include "app/cli/file_arguments.hpp"
#include "engine/core/units.hpp"
#include "engine/geodesy/reference_system.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight {
namespace {

Json extent_json(uint64_t points, const Eigen::AlignedBox3d& bounds) {
  return {{"points", points},
          {"min", points > 0 ? to_json(bounds.min()) : Json()},
          {"max", points > 0 ? to_json(bounds.max()) : Json()}};
}

std::string place_row(std::string_view label, const Eigen::Vector3d& place) {
  return fmt::format("  {:<11} {:.4f} {:.4f} {:.4f}\n", label, place.x(), place.y(), place.z());
}

void describe_scan(const ScanSummary& scan, Answer& answer) {
  const ScanHeader& header = scan.header;
  std::vector<std::string> fields;
  fields.reserve(header.fields.size());
  for (const Field& field : header.fields) fields.push_back(field.name);

  Json json = {{"name", header.name}};
  json.update(extent_json(scan.points, scan.bounds));
  json.update(
      Json{{"attributes", fields},
           {"metres_per_unit", or_null(header.metres_per_unit)},
           {"scanner", or_null(header.scanner)},
           {"grid", nullptr},
           {"unit", header.is_in_degrees
                        ? Json("degree")
                        : (header.metres_per_unit ? Json(unit_name(*header.metres_per_unit)) : Json())},
           {"metres_per_height_unit",
            or_null(header.metres_per_height_unit ? header.metres_per_height_unit : header.metres_per_unit)},
           {"reference_system", header.reference_system.empty() ? Json() : Json(header.reference_system)},
           {"pose", or_null(header.pose)},
           {"faces", scan.faces},
           {"remarks", header.remarks},
           {"passed_over", header.passed_over}});
  if (header.grid) json["grid"] = {{"rows", header.grid->rows}, {"columns", header.grid->columns}};
  answer.json["scans"].push_back(json);

  answer.text += fmt::format("{}\n  {:<11} {}\n", header.name, "points", scan.points);
  if (scan.faces > 0) answer.text += fmt::format("  {:<11} {}\n", "faces", scan.faces);
  if (scan.points > 0)
    answer.text += place_row("min", scan.bounds.min()) + place_row("max", scan.bounds.max());
  if (header.scanner) answer.text += place_row("scanner", *header.scanner);
  if (header.grid)
    answer.text +=
        fmt::format("  {:<11} {} rows, {} columns\n", "grid", header.grid->rows, header.grid->columns);
  answer.text +=
      fmt::format("  {:<11} {}\n", "unit",
                  units_text(header.metres_per_unit, header.metres_per_height_unit, header.is_in_degrees));
  if (const std::string& system = header.reference_system; !system.empty()) {
    const std::optional<SystemFacts> facts = facts_of(system);
    answer.text += fmt::format("  {:<11} {}{}\n", "system", system_label(system),
                               facts && system.starts_with("EPSG:") ? ", " + facts->system.name : "");
  }
  if (!fields.empty()) answer.text += fmt::format("  {:<11} {}\n", "attributes", fmt::join(fields, ", "));
  for (const std::string& remark : header.remarks)
    answer.text += fmt::format("  {:<11} {}\n", "note", remark);
}

class InfoCommand : public Command {
 public:
  std::string name() const override { return "info"; }
  std::string summary() const override {
    return "Count a file's points, and give their bounds and attributes";
  }
  void declare(Arguments& arguments) override {
    arguments.add("FILE", "", file_, "A scan file, or the folder of a ROS bag");
    reading_.declare(arguments);
  }

  Answer run(const Progress& progress) const override {
    Answer answer{{{"format", format_for_reading(file_).name}, {"scans", Json::array()}}, ""};
    uint64_t points = 0;
    Eigen::AlignedBox3d bounds;
    reading_.check({file_});
    const ReadHints hints = reading_.hints_for(file_);
    for (ScanSummary& scan : summarise_file(file_, progress, hints)) {
      if (hints.metres_per_unit) {
        scan.header.metres_per_unit = hints.metres_per_unit;
        scan.header.metres_per_height_unit.reset();
        scan.header.is_in_degrees = false;
      }
      describe_scan(scan, answer);
      points += scan.points;
      bounds.extend(scan.bounds);
    }
    answer.json.update(extent_json(points, bounds));
    return answer;
  }

 private:
  std::string file_;
  ReadArguments reading_;
};

}  // namespace

std::unique_ptr<Command> make_info_command() {
  return std::make_unique<InfoCommand>();
}

}  // namespace backsight
