#pragma once

#include "engine/project/project.hpp"

namespace backsight {

/// Throws an `InputError` unless the ending is .pdf, .html or .csv.
void check_report_ending(const std::filesystem::path& file);

/// The bytes of a logo. Throws an `InputError` unless it is a PNG or a JPEG of a fair size.
std::string read_logo(const std::filesystem::path& file);

/// The report on a solved station set, as PDF or as one HTML file. "NAME.csv" stands for its tables, as
/// "NAME-stations.csv" and so on. Returns the files. `warn` is told of characters that a PDF cannot show.
std::vector<std::filesystem::path> write_site_report(
    const Project& project, const std::string& title, const std::filesystem::path& file,
    const std::function<void(const std::string&)>& warn = {});

/// The files that `write_site_report` writes.
std::vector<std::filesystem::path> report_files(const std::filesystem::path& file);

/// Lays a report out on A4 pages. An image "picture-N" is that of `pictures`: an SVG. One that is no
/// SVG is the logo, and `pdf` stays empty if that is damaged. `undrawn` gets the characters that no installed
/// font has. It lives in a module of its own, since it needs Qt's text engine.
extern "C" void backsight_make_pdf(const std::string& title, const std::string& html,
                                   const std::vector<std::string>& pictures, std::string& pdf,
                                   std::string& undrawn);

}  // namespace backsight
