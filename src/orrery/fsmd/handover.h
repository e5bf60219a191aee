// Keeps a released include path working, by forwarding to the headers below.
#pragma once

#include "orrery/fsmd/code.h"
#include "orrery/language/runtime/handover.h"
