// The names in 0.1 of what is in spline/crossfade.h.
#pragma once

#include "orrery/spline/crossfade.h"
