// Sets up the whole library at once, for [declare -lib orrery] or for a host that links it in. The
// build defines ORRERY_SETUPS as the list of the setup functions in src/objects.
#include "pd/declaration.h"

extern "C" {
using Setup = void();
Setup ORRERY_SETUPS;
}

ORRERY_EXPORT void orrery_setup() {
  for (Setup* setup : {ORRERY_SETUPS}) setup();
  orrery::pd::add_prefixed_names();
}
