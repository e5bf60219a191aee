// [euclid]: Euclidean rhythms, by formula.
#include "objects/shared/even_rhythm.h"
#include "orrery/rhythm/patterns.h"

namespace orrery::pd {

ORRERY_EXPORT void euclid_setup() {
  install([]() -> Declaration {
    return declare_even_rhythm<rhythm::Euclid>("euclid", "Euclidean rhythms, by formula");
  });
}

}  // namespace orrery::pd
