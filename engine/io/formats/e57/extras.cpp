#include "engine/io/formats/e57/extras.hpp"

#include <fmt/format.h>

#include <set>
#include <sstream>

#include "engine/core/text.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/formats/e57/xml_text.hpp"

namespace backsight::e57 {
namespace {

bool has_type(const pugi::xml_node& node, std::string_view type) {
  return node.attribute("type").value() == type;
}

std::string printed(const pugi::xml_node& node) {
  std::ostringstream text;
  node.print(text, "", pugi::format_raw | pugi::format_no_declaration);
  return text.str();
}

pugi::xml_document parsed(const std::string& xml) {
  pugi::xml_document document;
  document.load_string(xml.c_str(), pugi::parse_default | pugi::parse_fragment);
  return document;
}

/// Tables other than the points refer to their order, which an export may change.
std::string kept_if_possible(const pugi::xml_node& node, std::span<ScanHeader> owners) {
  const auto is_table = [](const pugi::xml_node& each) { return has_type(each, "CompressedVector"); };
  if (node.type() != pugi::node_element) return "";
  if (!is_table(node) && node.find_node(is_table).empty()) return printed(node);
  const bool is_groups = node.name() == std::string_view("pointGroupingSchemes");
  for (ScanHeader& header : owners)
    header.pass_over(is_groups ? "the groups of points" : "the E57 element " + excerpt(node.name()));
  return "";
}

std::string other_children(const pugi::xml_node& parent, const std::set<std::string_view>& written_anew,
                           std::span<ScanHeader> owners) {
  std::string xml;
  for (const pugi::xml_node& child : parent.children()) {
    if (!written_anew.contains(child.name())) xml += kept_if_possible(child, owners);
  }
  return xml;
}

std::string without_extensions(const std::string& xml) {
  const pugi::xml_document document = parsed(xml);
  const auto is_extension = [](const pugi::xml_node& node) {
    return std::strchr(node.name(), ':') != nullptr;
  };
  while (const pugi::xml_node found = document.find_node(is_extension)) found.parent().remove_child(found);
  return printed(document);
}

/// An image belongs to the scan that it names, or else to the nearest.
size_t owner_of(const pugi::xml_node& image, std::span<const ScanHeader> headers) {
  const std::string_view named = image.child("associatedData3DGuid").text().get();
  const Eigen::Vector3d place = pose_in(image).translation();
  const auto remoteness = [&](const ScanHeader& header) {
    if (!named.empty() && header.e57->guid == named) return -1.0;
    return (header.scanner.value_or(Eigen::Vector3d::Zero()) - place).norm();
  };
  return std::ranges::min_element(headers, {}, remoteness) - headers.begin();
}

}  // namespace

Pose pose_in(const pugi::xml_node& parent) {
  const auto number = [&](const char* part, const char* name) {
    return parse_number(trimmed(parent.child("pose").child(part).child(name).text().get())).value_or(0);
  };
  const Eigen::Quaterniond rotation(number("rotation", "w"), number("rotation", "x"), number("rotation", "y"),
                                    number("rotation", "z"));
  Pose pose =
      translation_by({number("translation", "x"), number("translation", "y"), number("translation", "z")});
  if (rotation.norm() > 0) pose.linear() = rotation.normalized().toRotationMatrix();
  return pose;
}

void gather_extras(const std::filesystem::path& file, const pugi::xml_node& root,
                   std::span<ScanHeader> headers) {
  const auto of_file = std::make_shared<E57Extras::OfFile>(E57Extras::OfFile{file});
  for (const pugi::xml_attribute& attribute : root.attributes()) {
    if (const std::string_view name = attribute.name(); name.starts_with("xmlns:"))
      of_file->namespaces.emplace(name.substr(6), attribute.value());
  }
  of_file->notes = other_children(root,
                                  {"formatName", "guid", "versionMajor", "versionMinor", "e57LibraryVersion",
                                   "creationDateTime", "coordinateMetadata", "data3D", "images2D"},
                                  headers);
  std::vector<std::shared_ptr<E57Extras>> extras;
  for (const pugi::xml_node& scan : root.child("data3D").children("vectorChild")) {
    ScanHeader& header = headers[extras.size()];
    header.e57 =
        extras.emplace_back(std::make_shared<E57Extras>(E57Extras{of_file, scan.child("guid").text().get()}));
    header.e57_notes = other_children(scan,
                                      {"guid", "name", "pose", "points", "cartesianBounds", "sphericalBounds",
                                       "indexBounds", "intensityLimits", "colorLimits"},
                                      {&header, 1});
    for (const pugi::xml_node& field : scan.child("points").child("prototype").children()) {
      const std::string element = field.name();
      const size_t colon = element.find(':');
      if (colon != std::string::npos && of_file->namespaces.contains(element.substr(0, colon)) &&
          !element.starts_with("bs:"))
        extras.back()->elements.emplace(element.substr(colon + 1), element);
    }
  }
  for (const pugi::xml_node& image : root.child("images2D").children("vectorChild")) {
    if (headers.empty()) break;
    const size_t owner = owner_of(image, headers);
    extras[owner]->images += kept_if_possible(image, headers.subspan(owner, 1));
  }
}

std::map<std::string, std::string> settle_namespaces(std::span<OutputScan> scans, Losses& losses) {
  std::map<std::string, std::string> all = {{"nor", "http://www.libe57.org/E57_NOR_surface_normals.txt"},
                                            {"bs", "urn:backsight:attributes"}};
  for (OutputScan& scan : scans) {
    ScanHeader& header = scan.header;
    if (!header.e57) continue;
    const auto& own = header.e57->of_file->namespaces;
    if (std::ranges::all_of(own, [&](const auto& entry) {
          return entry.first == "nor" || !all.contains(entry.first) || all.at(entry.first) == entry.second;
        })) {
      all.insert(own.begin(), own.end());
      continue;
    }
    losses.add(
        fmt::format("The E57 extensions of {} are not kept: another file uses their prefix.", header.name));
    header.e57_notes = without_extensions(header.e57_notes);
    header.e57 = std::make_shared<E57Extras>(
        E57Extras{std::make_shared<E57Extras::OfFile>(E57Extras::OfFile{header.e57->of_file->file}),
                  header.e57->guid, without_extensions(header.e57->images)});
  }
  return all;
}

std::string with_copied_blobs(const std::string& xml, const std::filesystem::path& source,
                              PageWriter& pages) {
  constexpr uint64_t kPiece = uint64_t{1} << 20U;
  const pugi::xml_document document = parsed(xml);
  std::optional<PageReader> reader;
  for (const pugi::xpath_node& found : document.select_nodes("//*[@type='Blob']")) {
    if (!reader) reader.emplace(source);
    const auto [start, length] = blob_place(*reader, found.node());
    const uint64_t padding = (4 - length % 4) % 4;
    found.node().attribute("fileOffset") = pages.physical_offset();
    std::string heading;
    append<uint64_t>(heading, 0);
    append<uint64_t>(heading, kBlobHeaderSize + length + padding);
    pages.write(heading);
    for (uint64_t done = 0; done < length; done += kPiece)
      pages.write(reader->read(start + done, std::min(kPiece, length - done)));
    pages.write(std::string(padding, '\0'));
  }
  return printed(document);
}

std::string moved_images(const OutputScan& scan, const std::string& guid) {
  const pugi::xml_document document = parsed(scan.header.e57->images);
  for (pugi::xml_node image : document.children()) {
    const auto replace = [&](const char* name, const std::string& xml) {
      image.remove_child(name);
      image.append_buffer(xml.data(), xml.size());
    };
    replace("associatedData3DGuid", string_xml("associatedData3DGuid", guid));
    // A snapshot that says nothing of its camera has no pose to move.
    const bool is_placed =
        std::ranges::any_of(kProjections, [&](const char* name) { return !image.child(name).empty(); });
    if (scan.is_unmoved || (!is_placed && image.child("pose").empty())) continue;
    const Pose old = pose_in(image);
    replace("pose", pose_xml(make_pose(scan.output_from_numbers.rotation() * old.linear(),
                                       scan.output_from_numbers * Eigen::Vector3d(old.translation()))));
  }
  return printed(document);
}

}  // namespace backsight::e57
