// The names in 0.1 of what is in cellular/evolution.h.
#pragma once

#include "orrery/cellular/evolution.h"
