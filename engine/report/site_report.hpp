#pragma once

#include "engine/project/project.hpp"

namespace backsight {

/// Throws an `InputError` unless the ending is .pdf or .html.
void check_report_ending(const std::filesystem::path& file);

/// The report on a solved station set, as PDF or as one HTML file.
void write_site_report(const Project& project, const std::string& title, const std::filesystem::path& file);

/// Lays a report out on A4 pages, with the plan where it has the image "plan". It lives in a module of its
/// own, since it needs Qt's text engine.
extern "C" void backsight_make_pdf(const std::string& title, const std::string& html,
                                   const std::string& plan_svg, std::string& pdf);

}  // namespace backsight
