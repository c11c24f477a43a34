#pragma once

#include "engine/project/project.hpp"
#include "engine/report/result_summary.hpp"
#include "engine/report/table.hpp"

namespace backsight {

// A station set's solution for people. All take a project without one too.

/// The network's word on a link. The user's mark outranks the pair's verdict, and a rejection outranks both.
Verdict verdict_on(const Project& project, const ProjectResult& link);

/// The links worth listing, in the order of the table: the rejected, then the used from the weakest on, then
/// the rest. Tries that found nothing are left out unless `with_all`.
std::vector<Id> listed_links(const Project& project, bool with_all = false);
Table links_table(const Project& project, const std::vector<Id>& links);

/// A row for each scan.
Table stations_table(const Project& project);
Table loops_table(const Project& project);

/// A row for each pick, and one for each point that has none. `points` receives the point of each row.
Table control_table(const Project& project, std::vector<size_t>* points = nullptr);

/// Of a solved set: the worst of the stations', doubtful at best if a scan was left out or there is an
/// objection, and failed if nothing is tied.
Verdict site_verdict(const Project& project);
std::vector<SummaryRow> summarise_site(const Project& project);

}  // namespace backsight
