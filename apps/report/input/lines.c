#include "apps/report/input/lines.h"

#include <errno.h>
#include <string.h>

#include "plugin/file/bytes/transcode.h"
#include "plugin/file/bytes/unpack.h"

enum { NO_BREAK_SPACE = 0xa0, END_OF_FILE_MARK = 0x1a, CHUNK = 32 };

int lines_open(lines *in, const char *path, dcs_error *error)
{
    in->name = strcmp(path, "-") == 0 ? "standard input" : path;
    int status = dcs_bytes_open(&in->source, path, NULL, error);
    if (status == -EISDIR)
        return dcs_fail_system(error, EISDIR, "read", in->name);
    if (status < 0 || (status = dcs_bytes_decompress(&in->source, error)) < 0)
        return status;
    char magic[4];
    if (dcs_bytes_peek(&in->source, 0, magic, sizeof magic) &&
        (memcmp(magic, "PK\3\4", 4) == 0 || memcmp(magic, "\xd0\xcf\x11\xe0", 4) == 0))
        return dcs_fail(error, -EINVAL, "%s is a workbook or an archive: save it as CSV", in->name);
    return dcs_bytes_transcode(&in->source, error);
}

void lines_close(lines *in)
{
    dcs_bytes_close(&in->source);
}

/* In whole chunks, which the compiler makes vectors of. */
static bool is_plain(const char *text, size_t length)
{
    unsigned char odd[CHUNK] = {0}, any = 0;
    for (size_t at = 0; at < length; at += CHUNK)
        for (size_t i = 0; i < CHUNK; i++)
            odd[i] |= ((signed char)text[at + i] <= 0) | (text[at + i] == END_OF_FILE_MARK);
    for (size_t i = 0; i < CHUNK; i++)
        any |= odd[i];
    return !any;
}

/* 1, 0 at the end, or a negative errno. */
static int refill(lines *in, dcs_error *error)
{
    if (in->at < in->filled)
        return 1;
    ssize_t got = dcs_bytes_read(&in->source, in->offset, in->block, LINES_BLOCK, 1, error);
    if (got <= 0)
        return (int)got;
    in->offset += got;
    in->at = 0;
    in->filled = (size_t)got;
    memset(in->block + got, ' ', CHUNK);
    in->plain = is_plain(in->block, in->filled);
    in->has_return = memchr(in->block, '\r', in->filled) != NULL;
    return 1;
}

/* UTF-8's byte-order mark and no-break space are dropped or made plain as their last byte comes. */
static size_t append(char *text, size_t length, unsigned char byte)
{
    if (byte == 0 || byte == END_OF_FILE_MARK)
        return length;
    if (byte == 0xbf && length >= 2 && memcmp(text + length - 2, "\xef\xbb", 2) == 0)
        return length - 2;
    if (byte == NO_BREAK_SPACE && length >= 1 && text[length - 1] == '\xc2')
        length--;
    text[length] = (char)(byte == NO_BREAK_SPACE ? ' ' : byte);
    return length + 1;
}

/* Takes a line where it lies, if that can be done. */
static bool take_in_place(lines *in)
{
    char *start = in->block + in->at;
    char *end = in->plain ? memchr(start, '\n', in->filled - in->at) : NULL;
    if (!end)
        return false;
    const size_t length = (size_t)(end - start) - (end > start && end[-1] == '\r');
    if (in->has_return && memchr(start, '\r', length))
        return false;
    in->at += (size_t)(end - start) + 1;
    start[length] = '\0';
    in->text = start;
    in->length = length;
    return true;
}

static int gather(lines *in, dcs_error *error)
{
    char *text = in->gathered;
    size_t length = 0;
    int status = 0;
    for (size_t read = 0; (status = refill(in, error)) > 0; read++) {
        const char byte = in->block[in->at++];
        in->after_return = byte == '\r';
        if (byte == '\n' || byte == '\r')
            break;
        if (read == LINES_MAX_LENGTH)
            return dcs_fail(error, -EINVAL,
                            "%s, line %ld: longer than %d characters; expected one record a line",
                            in->name, in->number, LINES_MAX_LENGTH);
        length = append(text, length, (unsigned char)byte);
    }
    for (size_t i = 0; i < length; i++)
        if (text[i] & 0x80)
            text[i] = '?';
    text[length] = '\0';
    in->text = text;
    in->length = length;
    in->ended = status > 0;
    return status ? status : length > 0;
}

int lines_next(lines *in, dcs_error *error)
{
    int status = refill(in, error);
    if (status < 0)
        return status;
    in->at += status > 0 && in->after_return && in->block[in->at] == '\n';
    in->after_return = false;
    in->number++;
    in->ended = true;
    return take_in_place(in) ? 1 : gather(in, error);
}
