// Keeps version 0.1's names for what is now in spline/cycle_renderer.h.
#pragma once

#include "orrery/spline/cycle_renderer.h"
