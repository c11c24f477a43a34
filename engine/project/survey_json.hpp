#pragma once

#include "engine/network/control_conversion.hpp"
#include "engine/network/network.hpp"
#include "engine/project/json.hpp"

namespace backsight {

// The survey adjustment's input and statistics, for projects and for the command line's answers. What a
// project of format 2 lacks is read as absent.

template <class Enum>
Enum enum_named(const Json& name, Enum last) {
  for (int value = 0; value < static_cast<int>(last); ++value) {
    if (name == name_of(static_cast<Enum>(value))) return static_cast<Enum>(value);
  }
  return last;
}

Json reasons_to_json(const std::vector<Reason>& reasons);
std::vector<Reason> reasons_from_json(const Json& json);

Json deviations_to_json(const PlaceDeviations& deviations);
PlaceDeviations deviations_from_json(const Json& json);

Json control_to_json(const std::vector<ControlPoint>& control);
std::vector<ControlPoint> control_from_json(const Json& json);

Json target_to_json(const Target& target);
Target target_from_json(const Json& json);

Json levelling_to_json(const std::vector<Rise>& levelling);
std::vector<Rise> levelling_from_json(const Json& json);

Json conversion_to_json(const ControlConversion& conversion);
/// Null is none.
ControlConversion conversion_from_json(const Json& json);

Json system_to_json(const std::optional<ReferenceSystem>& system);
std::optional<ReferenceSystem> system_from_json(const Json& json);

Json covariance_to_json(const Matrix6d& covariance);
Matrix6d covariance_from_json(const Json& json);
Json accuracy_datum_to_json(const AccuracyDatum& datum);
AccuracyDatum accuracy_datum_from_json(const Json& json);
Json move_to_json(const SiteMove& move);
SiteMove move_from_json(const Json& json);

/// These add keys to the station's or the group's entry.
void add_accuracy_json(const StationOutcome& station, Json& entry);
void read_accuracy_json(const Json& entry, StationOutcome& station);
void add_adjustment_json(const GroupOutcome& group, Json& entry);
void read_adjustment_json(const Json& entry, GroupOutcome& group);

Json observations_to_json(const std::vector<TestedObservation>& observations);
std::vector<TestedObservation> observations_from_json(const Json& json);

}  // namespace backsight
