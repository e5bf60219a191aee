// Keeps version 0.1's names for what is now in cellular/evolution.h.
#pragma once

#include "orrery/cellular/evolution.h"
