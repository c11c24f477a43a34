#pragma once

#include "engine/method/method.hpp"
#include "engine/verdict/detail.hpp"
#include "engine/verdict/judge.hpp"

namespace backsight {

/// Finer evidence for a pose that the voxels' surfaces leave in doubt: whether the clutter coincides, and
/// whether the scans' own points fit. It is gathered on demand, and for one thread.
class SecondLook {
 public:
  explicit SecondLook(const PairInput& input) : input_(input) {}

  /// Another contender that this evidence clearly prefers to the chosen one, or null.
  const Contender* better_than_chosen(const Case& at_hand);
  /// The judge's verdict, with what this evidence settles taken into account.
  Judgement judge_closely(Case at_hand);

 private:
  struct RawFit {
    bool is_to_noise = false;
    /// Absent without enough contacts.
    std::optional<double> differing{};
    double misfit = 0;
    /// Of the contacts, those on surface that stands off as a whole.
    double moved_share = 0;
  };

  using PoseKey = std::array<double, 3>;
  static PoseKey key_of(const Contender& contender) {
    return {contender.pose(0, 3), contender.pose(1, 3), contender.pose(0, 0)};
  }

  bool applies() const;
  const Detail& detail();
  double distinctness(const Contender& contender);
  const RawFit& raw_fit(const Contender& contender);
  bool wins_by_detail(const Contender& winner, const Contender& loser);
  bool wins_by_raw_points(const Contender& winner, const Contender& loser);
  /// Strongest first, without those that coincide with the chosen one.
  std::vector<const Contender*> rivals_in(const Case& at_hand) const;

  const PairInput& input_;
  std::optional<Detail> detail_;
  std::map<PoseKey, double> distinctness_;
  std::map<PoseKey, RawFit> raw_fits_;
};

}  // namespace backsight
