#include "apps/report/input/lines.h"

#include <errno.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xfeff, NO_BREAK_SPACE = 0xa0, END_OF_FILE_MARK = 0x1a };

static void refill(lines *in)
{
    in->filled = fread(in->block, 1, sizeof in->block, in->file);
    in->at = 0;
}

static bool starts_with(const lines *in, const char *magic)
{
    return in->filled >= strlen(magic) && memcmp(in->block, magic, strlen(magic)) == 0;
}

static int refuse_packed(const lines *in, dcs_error *error)
{
    static const char *const tools[][2] = {{"\x1f\x8b", "zcat"},
                                           {"\xfd\x37zXZ", "xzcat"},
                                           {"\x28\xb5\x2f\xfd", "zstdcat"},
                                           {"BZh9", "bzcat"}};
    for (size_t i = 0; i < sizeof tools / sizeof *tools; i++)
        if (starts_with(in, tools[i][0]))
            return dcs_fail(error, -EINVAL, "%s is compressed: pipe it through %s, and name it -",
                            in->name, tools[i][1]);
    if (starts_with(in, "PK\3\4") || starts_with(in, "\xd0\xcf\x11\xe0"))
        return dcs_fail(error, -EINVAL, "%s is a workbook or an archive: save it as CSV", in->name);
    return 0;
}

int lines_open(lines *in, const char *path, dcs_error *error)
{
    bool standard = strcmp(path, "-") == 0;
    memset(in, 0, sizeof *in);
    in->name = standard ? "standard input" : path;
    in->file = standard ? stdin : fopen(path, "rb");
    if (!in->file)
        return dcs_fail_system(error, errno, "open", path);
    refill(in);
    /* Without a byte-order mark, UTF-16 shows by the zero half of its first character. */
    bool half_zero = in->filled >= 2 && !in->block[0] != !in->block[1];
    in->big_endian = starts_with(in, "\xfe\xff") || (half_zero && !in->block[0]);
    in->unit_bytes = in->big_endian || half_zero || starts_with(in, "\xff\xfe") ? 2 : 1;
    return refuse_packed(in, error);
}

void lines_close(lines *in)
{
    if (in->file && in->file != stdin)
        fclose(in->file);
}

static int next_byte(lines *in)
{
    if (in->at == in->filled)
        refill(in);
    return in->at < in->filled ? in->block[in->at++] : EOF;
}

static int next_unit(lines *in)
{
    int first = next_byte(in);
    if (in->unit_bytes == 1 || first == EOF)
        return first;
    int second = next_byte(in);
    if (second == EOF)
        return EOF;
    return in->big_endian ? first << 8 | second : second << 8 | first;
}

/* UTF-8's byte-order mark and no-break space are dropped or made plain as their last byte comes. */
static size_t append(char *text, size_t length, int unit)
{
    if (unit == 0 || unit == BYTE_ORDER_MARK || unit == END_OF_FILE_MARK)
        return length;
    if (unit == 0xbf && length >= 2 && memcmp(text + length - 2, "\xef\xbb", 2) == 0)
        return length - 2;
    if (unit == NO_BREAK_SPACE && length >= 1 && text[length - 1] == '\xc2')
        length--;
    text[length] = (char)(unit == NO_BREAK_SPACE ? ' ' : unit > 0xff ? '?' : unit);
    return length + 1;
}

int lines_next(lines *in, dcs_error *error)
{
    int unit = next_unit(in);
    if (unit == '\n' && in->after_return)
        unit = next_unit(in);
    in->number++;
    size_t length = 0;
    for (size_t read = 0; unit != EOF && unit != '\n' && unit != '\r'; unit = next_unit(in)) {
        if (read++ == LINES_MAX_LENGTH)
            return dcs_fail(error, -EINVAL,
                            "%s, line %ld: longer than %d characters; expected one record a line",
                            in->name, in->number, LINES_MAX_LENGTH);
        length = append(in->text, length, unit);
    }
    if (ferror(in->file))
        return dcs_fail_system(error, errno, "read", in->name);
    for (size_t i = 0; i < length; i++)
        if (in->text[i] & 0x80)
            in->text[i] = '?';
    in->text[length] = '\0';
    in->after_return = unit == '\r';
    in->ended = unit != EOF;
    return in->ended || length > 0;
}
