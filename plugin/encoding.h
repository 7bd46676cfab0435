/* Text files as editors save them. */
#ifndef DCS_PLUGIN_ENCODING_H
#define DCS_PLUGIN_ENCODING_H

#include <stddef.h>

/* iconv's name for it: by the byte-order mark, or by the zeros around a first ASCII character. */
const char *dcs_text_encoding(const void *bytes, size_t count);

/* Valid UTF-8 with a terminator and no byte-order mark, from UTF-8, UTF-16 or UTF-32; text that is
 * none of these is read as Latin-1. The caller frees it. NULL if memory runs out. */
char *dcs_text_to_utf8(const void *bytes, size_t count);

#endif
