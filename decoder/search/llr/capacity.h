#include "decoder/llr/softplus.h"
