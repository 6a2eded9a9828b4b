#pragma once

#include "gst/common/timeline.h"
