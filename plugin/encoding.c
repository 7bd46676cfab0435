#include "plugin/encoding.h"

#include <iconv.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* By the mark, or without one by the zeros around a first character that is ASCII. */
static const char *encoding_of(const unsigned char *b, size_t count)
{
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

static void convert_latin1(const unsigned char *bytes, size_t count, char *out)
{
    for (size_t i = 0; i < count; i++) {
        if (bytes[i] >= 0x80)
            *out++ = (char)(0xc0 | bytes[i] >> 6);
        *out++ = (char)(bytes[i] >= 0x80 ? bytes[i] & 0xbf : bytes[i]);
    }
    *out = '\0';
}

char *dcs_text_to_utf8(const void *bytes, size_t count)
{
    char *text = malloc(2 * count + 1);
    if (!text)
        return NULL;
    if (!convert(encoding_of(bytes, count), bytes, count, text))
        convert_latin1(bytes, count, text);
    while (strncmp(text, "\xef\xbb\xbf", 3) == 0)
        memmove(text, text + 3, strlen(text + 3) + 1);
    return text;
}
