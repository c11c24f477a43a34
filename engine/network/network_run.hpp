#pragma once

#include "engine/network/network.hpp"
#include "engine/pipeline/pair_run.hpp"

namespace backsight {

/// Two stations by their indices, and their scans as they are prepared for now.
struct PairToSearch {
  size_t source;
  size_t target;
  const PreparedScan& source_scan;
  const PreparedScan& target_scan;
};

/// Registers one pair of stations from scratch. Called from several threads at once.
using PairSearch =
    std::function<PairResult(const PairToSearch& pair, const PairRequest& request, const Progress& progress)>;

struct NetworkRequest {
  std::vector<Station> stations;
  std::vector<ControlPoint> control{};
  NetworkOptions options{};
  /// The pair method's.
  Settings settings{};
  /// Without it no new pair is searched, and the links at hand are only adjusted.
  PairSearch search{};
  std::vector<Rise> levelling{};
  /// That of the control, if it is known.
  std::optional<ReferenceSystem> system{};
  FrameRequest frame = FrameRequest::kNone;
};

/// Without the bulky drawings, which a project would hold by the thousand.
PairResult as_link(PairResult result);

/// Chooses and registers pairs, sorts the stations into groups, adjusts those and judges them. `links` holds
/// what is known already, which is not searched again. New links are appended, and a derived one that no
/// longer holds is replaced where it stands.
NetworkOutcome register_network(const NetworkRequest& request, std::vector<Link>& links,
                                const Progress& progress = {});

}  // namespace backsight
