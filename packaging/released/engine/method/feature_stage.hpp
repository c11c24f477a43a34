#pragma once

// The path at which this header was released.
#include "engine/stages/feature_stage.hpp"
