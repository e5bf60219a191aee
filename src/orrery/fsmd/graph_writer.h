// A released name for the header below.
#pragma once

#include "orrery/language/export/graph_writer.h"
