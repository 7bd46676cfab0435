#include "plugin/encoding.h"

#include <iconv.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

const char *dcs_text_encoding(const void *bytes, size_t count)
{
    const unsigned char *b = bytes;
    if (count < 4)
        return "UTF-8";
    if (b[0] == 0 && b[1] == 0)
        return "UTF-32BE";
    if ((b[0] == 0xff && b[1] == 0xfe) || b[1] == 0)
        return b[2] == 0 && b[3] == 0 ? "UTF-32LE" : "UTF-16LE";
    return (b[0] == 0xfe && b[1] == 0xff) || b[0] == 0 ? "UTF-16BE" : "UTF-8";
}

static bool convert(const char *encoding, const void *bytes, size_t count, char *out)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    char *in; /* iconv does not write through it */
    memcpy((void *)&in, (const void *)&bytes, sizeof in);
    size_t room = 2 * count;
    bool done = iconv(converter, &in, &count, &out, &room) != (size_t)-1;
    *out = '\0';
    iconv_close(converter);
    return done;
}

char *dcs_text_to_utf8(const void *bytes, size_t count)
{
    char *text = malloc(2 * count + 1);
    if (!text)
        return NULL;
    text[0] = '\0';
    if (!convert(dcs_text_encoding(bytes, count), bytes, count, text))
        convert("ISO-8859-1", bytes, count, text);
    while (strncmp(text, "\xef\xbb\xbf", 3) == 0)
        memmove(text, text + 3, strlen(text + 3) + 1);
    return text;
}
