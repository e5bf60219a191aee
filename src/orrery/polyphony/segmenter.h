// Keeps version 0.1's names for what is now in analysis/segmenter.h.
#pragma once

#include "orrery/analysis/segmenter.h"
#include "orrery/spline/pitch.h"

namespace orrery::polyphony {

using analysis::brightness, analysis::feature_count, analysis::loudness, analysis::pitch,
    analysis::voicing;
using analysis::Feature, analysis::Segment, analysis::segment;

}  // namespace orrery::polyphony
