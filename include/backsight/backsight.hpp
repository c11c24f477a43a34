#pragma once

// All that a program needs. docs/library.md has examples.
#include "backsight/pair.hpp"
#include "backsight/stations.hpp"
