#pragma once

#include <map>
#include <pugixml.hpp>

#include "engine/io/formats/e57/pages.hpp"
#include "engine/io/formats/output_file.hpp"

namespace backsight {

/// What an E57 holds for one scan besides its points and `ScanHeader::e57_notes`. XML refers to blobs in
/// `file`.
struct E57Extras {
  struct OfFile {
    std::filesystem::path file;
    /// The extensions' addresses by their prefixes.
    std::map<std::string, std::string> namespaces{};
    /// The root's elements that are not the standard's own, as XML.
    std::string notes{};
  };

  std::shared_ptr<const OfFile> of_file;
  std::string guid{};
  /// The entries of images2D that belong to it, as XML.
  std::string images{};
  /// The extensions' elements by the names of their fields.
  std::map<std::string, std::string> elements{};
};

namespace e57 {

/// Sorts every element that the reader has no use for into the headers' notes, extras or `passed_over`.
void gather_extras(const std::filesystem::path& file, const pugi::xml_node& root,
                   std::span<ScanHeader> headers);

/// The identity if it has none.
Pose pose_in(const pugi::xml_node& parent);

/// The extensions of all scans. Those of a scan whose prefixes mean something else are dropped and announced.
std::map<std::string, std::string> settle_namespaces(std::span<OutputScan> scans, Losses& losses);

/// Copies the blobs that `xml` refers to from `source`, and returns it with their new places.
std::string with_copied_blobs(const std::string& xml, const std::filesystem::path& source, PageWriter& pages);

/// A scan's images, moved with it and tied to its new `guid`.
std::string moved_images(const OutputScan& scan, const std::string& guid);

}  // namespace e57
}  // namespace backsight
