// The one dependency: KISS FFT's C++ header.
#pragma once

#include <kissfft/kissfft.hh>

namespace orrery::analysis {

// The constructor takes the size, and true for the inverse transform. The output is not normalised.
template <class Real>
using Fft = kissfft<Real>;

}  // namespace orrery::analysis
