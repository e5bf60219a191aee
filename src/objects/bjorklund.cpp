// [bjorklund]: Euclidean rhythms, as Toussaint lists them.
#include "objects/even_rhythm.h"
#include "orrery/rhythm/patterns.h"

namespace orrery::pd {

ORRERY_EXPORT void bjorklund_setup() {
  install([] {
    return declare_even_rhythm<rhythm::Bjorklund>("bjorklund",
                                                  "Euclidean rhythms, as Toussaint lists them");
  });
}

}  // namespace orrery::pd
