#include <pugixml.hpp>

#include "engine/core/text.hpp"
#include "engine/io/formats/e57/description.hpp"
#include "engine/io/formats/e57/extras.hpp"
#include "engine/io/formats/e57/xml_text.hpp"
#include "engine/io/photograph.hpp"

namespace backsight {
namespace {

double number_in(const pugi::xml_node& node, const char* name) {
  return parse_number(trimmed(node.child(name).text().get())).value_or(0);
}

std::optional<Photograph> photograph_in(e57::PageReader& pages, const pugi::xml_node& image) {
  const auto* const element =
      std::ranges::find_if(e57::kProjections, [&](const char* name) { return !image.child(name).empty(); });
  if (element == e57::kProjections.end()) return std::nullopt;
  const pugi::xml_node model = image.child(*element);
  Photograph photograph{static_cast<Photograph::Projection>(element - e57::kProjections.begin()),
                        e57::pose_in(image).inverse(),
                        {number_in(model, "imageWidth"), number_in(model, "imageHeight")},
                        {number_in(model, "pixelWidth"), number_in(model, "pixelHeight")}};
  photograph.principal = photograph.size / 2;
  if (photograph.projection == Photograph::Projection::kPinhole) {
    photograph.pitch /= number_in(model, "focalLength");
    photograph.principal = {number_in(model, "principalPointX"), number_in(model, "principalPointY")};
  } else if (photograph.projection == Photograph::Projection::kCylindrical) {
    photograph.pitch.y() /= number_in(model, "radius");
    photograph.principal.y() = number_in(model, "principalPointY");
  }
  const pugi::xml_node blob =
      model.child("jpegImage").empty() ? model.child("pngImage") : model.child("jpegImage");
  if (blob.empty() || !(photograph.pitch > 0 && photograph.size > 0).all() || !photograph.pitch.allFinite())
    return std::nullopt;
  const auto [start, length] = e57::blob_place(pages, blob);
  photograph.bytes = pages.read(start, length);
  return photograph;
}

}  // namespace

std::optional<Eigen::Array2d> Photograph::share_at(const Eigen::Vector3d& place) const {
  const Eigen::Vector3d ray = camera_from_file * place;
  // To the right and downwards. A pinhole camera looks along -z, and the others along x.
  Eigen::Array2d way(ray.x() / -ray.z(), ray.y() / ray.z());
  if (projection == Projection::kPinhole && ray.z() >= 0) return std::nullopt;
  if (projection != Projection::kPinhole) {
    const double slope = ray.z() / ray.head<2>().norm();
    way = {-std::atan2(ray.y(), ray.x()), projection == Projection::kSpherical ? -std::atan(slope) : -slope};
  }
  const Eigen::Array2d share = (principal + way / pitch) / size;
  return (share >= 0 && share < 1).all() ? std::optional(share) : std::nullopt;
}

std::vector<Photograph> read_photographs(const ScanSource& source) {
  if (lower_case(source.file.extension().string()) != ".e57") return {};
  e57::PageReader pages(source.file);
  const std::vector<ScanHeader> headers = e57::read_description(pages).headers;
  pugi::xml_document document;
  if (source.index < headers.size()) document.load_string(headers[source.index].e57->images.c_str());
  std::vector<Photograph> photographs;
  for (const pugi::xml_node& image : document.children()) {
    if (std::optional<Photograph> photograph = photograph_in(pages, image))
      photographs.push_back(std::move(*photograph));
  }
  return photographs;
}

}  // namespace backsight
