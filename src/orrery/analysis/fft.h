// The one dependency: KISS FFT's C++ header.
#pragma once

#include <kissfft/kissfft.hh>

namespace orrery::analysis {

// Made with a size, and whether it is the inverse. It does not scale.
template <class Real>
using Fft = kissfft<Real>;

}  // namespace orrery::analysis
