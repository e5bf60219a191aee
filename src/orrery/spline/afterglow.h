// Keeps version 0.1's names for what is now in spline/crossfade.h.
#pragma once

#include "orrery/spline/crossfade.h"
