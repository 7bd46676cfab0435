/* Splits text into numbers, words and line ends. Commas, semicolons, colons, equals signs, bars,
 * quotes, brackets and white space all separate. A line may be of any length. */
#ifndef DCS_PLUGIN_FILE_FORMATS_TEXT_SCANNER_H
#define DCS_PLUGIN_FILE_FORMATS_TEXT_SCANNER_H

#include "plugin/file/bytes/bytes.h"

enum { DCS_SCANNER_BLOCK = 1 << 16, DCS_MAX_TOKEN = 256 };

typedef enum { DCS_TOKEN_END, DCS_TOKEN_LINE_END, DCS_TOKEN_NUMBER, DCS_TOKEN_WORD } dcs_token_kind;

typedef struct {
    dcs_token_kind kind;
    bool is_complex; /* written as 1+2j, 1 + 2i, 1+j2 or 2j */
    double real;
    double imaginary;
    const char *text; /* a word's, until the next call */
    int length;
} dcs_token;

typedef struct {
    dcs_bytes *source;
    bool decimal_comma; /* a comma between digits is a point */
    int64_t line;       /* of the next token, from 1 */
    int failure;        /* of the source, which gave DCS_TOKEN_END */
    dcs_error why;
    int64_t offset; /* of the buffer's end in the source */
    bool ended;
    size_t at;
    size_t end;
    char buffer[DCS_SCANNER_BLOCK + 4];
} dcs_scanner;

void dcs_scanner_start(dcs_scanner *scanner, dcs_bytes *source, int64_t offset, int64_t line,
                       bool decimal_comma);

dcs_token dcs_scanner_next(dcs_scanner *scanner);

/* Of the next byte that it will look at. */
int64_t dcs_scanner_offset(const dcs_scanner *scanner);

#endif
