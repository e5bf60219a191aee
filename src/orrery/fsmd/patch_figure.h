// A released name for the header below.
#pragma once

#include "orrery/language/export/patch_figure.h"
