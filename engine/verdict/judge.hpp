#pragma once

#include "engine/verdict/constraint.hpp"
#include "engine/verdict/evidence.hpp"

namespace backsight {

enum class Verdict : uint8_t { kAligned, kDoubtful, kFailed };

const char* name_of(Verdict verdict);

struct Reason {
  /// For programs; stays the same between releases.
  std::string code;
  /// For people.
  std::string text;
};

/// A pose `target_from_source` with what speaks for it.
struct Contender {
  Pose pose = Pose::Identity();
  Evidence evidence;
};

/// Another pose that fits the same scans.
struct Rival {
  Pose target_from_source = Pose::Identity();
  /// Its score over that of the pose judged.
  double strength = 0;
  /// How it differs from the pose judged, at the centre of the source.
  PoseError difference;
};

struct Judgement {
  Verdict verdict = Verdict::kFailed;
  std::vector<Reason> reasons;
  double agreement = 0;
  /// Absent if neither scan has a viewpoint.
  std::optional<double> contradiction;
  std::optional<WeakMotion> weakest;
  /// Whether `weakest` is too weak to trust.
  bool is_loose = false;
  /// Strongest first.
  std::vector<Rival> rivals;
};

/// The evidence that `judge` expects its contenders to carry.
Evidence final_evidence(const PreparedPair& pair, const Pose& target_from_source);

/// False if `start` puts both scanners in one spot, as it does for scans that are still in their own frames.
bool may_be_in_place(const PreparedPair& pair, const Pose& start);

/// The contender to put forward; there must be one. Scans that were already in place stay there.
const Contender& choose(const PreparedPair& pair, const std::vector<Contender>& contenders,
                        const Pose& start);

struct Case {
  Contender chosen;
  /// Other poses, refined alike. Those that coincide with the chosen one are passed over.
  std::vector<Contender> others;
  /// How far a full refinement would still move the chosen pose.
  double unsettled_by = 0;
  bool keep_level = false;
  /// What finer evidence has settled: that the shared surface suffices, that it holds every motion, that what
  /// contradicts has changed, and which rivals are none.
  bool excuses_thin_fit = false;
  bool excuses_weak_hold = false;
  bool excuses_contradiction = false;
  std::function<bool(const Contender& rival)> rules_out{};
};

Judgement judge(const PreparedPair& pair, const Case& at_hand);

/// Makes the verdict doubtful at best, with this as its first reason if it was aligned.
void object_to(Judgement& judgement, Reason reason);

}  // namespace backsight
