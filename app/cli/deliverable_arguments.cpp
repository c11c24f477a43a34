#include "app/cli/deliverable_arguments.hpp"

#include "engine/core/text.hpp"

namespace backsight {

void DeliverableArguments::declare(Arguments& arguments) {
  arguments.add_flag("--remove-moving", removes_moving_,
                     "Leave people, cars and mixed pixels that other stations saw through out of the clouds");
  arguments.add("--moving-out", "FILE", moving_out_, "Write only those points, to see what would go");
  arguments.add("--picture", "FILE", picture_,
                "Write the plan or a slice to scale, as .png with a world file");
  arguments.add(
      "--slice", "Z,THICKNESS", slice_,
      "For --picture: a horizontal slice; or X0,Y0,X1,Y1,THICKNESS for a vertical one along that line");
  arguments.add("--pixel", pixel_, 1e-6, 1e6, "For --picture: the size of a pixel (default: a round one)");
  writing_.declare(arguments);
}

void DeliverableArguments::fill_in(SiteOutputs& outputs) const {
  outputs.export_options = writing_.options();
  outputs.is_dry_run = writing_.is_dry_run();
  outputs.removes_moving = removes_moving_;
  outputs.moving_cloud = moving_out_;
  outputs.picture = {picture_, {}, pixel_};
  std::vector<std::string_view> cells;
  if (!slice_.empty()) split(slice_, ',', cells);
  for (const std::string_view cell : cells) outputs.picture.slice.push_back(parse_number(cell).value_or(NAN));
}

void DeliverableArguments::describe(const WrittenOutputs& written, Json& json) const {
  if (written.pixel) json["picture"] = {{"pixel", *written.pixel}, {"files", written.picture_files}};
  if (written.moving_points) json["moving_points"] = *written.moving_points;
  for (const WrittenCloud& cloud : written.clouds) json["exports"].push_back(writing_.answer_for(cloud));
  for (const WritePlan::Backup& backup : written.backups) list_backup(backup, json);
}

}  // namespace backsight
