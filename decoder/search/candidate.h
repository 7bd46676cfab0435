#include "decoder/dci/decoded_dci.h"
#include "decoder/llr/candidate.h"
typedef dcs_llr_summary dcs_weight;
#define dcs_weight_add dcs_llr_summary_add
