// The names in 0.1 of what is in spline/cycle_renderer.h.
#pragma once

#include "orrery/spline/cycle_renderer.h"
