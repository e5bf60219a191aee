// Keeps version 0.1's names for what is now in analysis/pitch.h.
#pragma once

#include "orrery/analysis/pitch.h"

namespace orrery::spline {

using analysis::find_pitch, analysis::highest_pitch, analysis::lowest_pitch, analysis::Period;
using Repetition = analysis::PeriodFinder;

}  // namespace orrery::spline
