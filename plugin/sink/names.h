#include "plugin/records/names.h"
