/* What raw samples look like, from their bytes alone. */
#ifndef DCS_PLUGIN_FILE_GUESS_STATISTICS_H
#define DCS_PLUGIN_FILE_GUESS_STATISTICS_H

#include "plugin/file/sample_type.h"

enum { DCS_MAX_TYPES = 10 };

typedef struct {
    int count;
    dcs_sample_type types[DCS_MAX_TYPES]; /* the likeliest first */
} dcs_type_list;

/* Every type that raw samples are tried as. */
dcs_type_list dcs_types_usual(void);

/* The types that these bytes could be; none if they do not tell. */
dcs_type_list dcs_types_plausible(const void *bytes, size_t count);

bool dcs_types_include(const dcs_type_list *list, dcs_sample_type type);

/* The full scale of the converter whose counts these values are, in the units in which the type is
 * delivered; 0 if the type's own fits. */
double dcs_guess_full_scale(dcs_sample_type type, const void *bytes, size_t count);

#endif
