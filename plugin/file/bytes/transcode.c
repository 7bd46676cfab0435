#include "plugin/file/bytes/transcode.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

#include "plugin/encoding.h"

enum { BLOCK = 1 << 16 };

typedef struct {
    dcs_filter filter;
    iconv_t converter;
    const char *encoding;
    int64_t offset;
    size_t n_left; /* of a character that the last block cut */
    char in[BLOCK];
    char out[2 * BLOCK];
} transcoder;

static ssize_t next_block(dcs_filter *filter, const void **block, dcs_error *error)
{
    transcoder *self = (transcoder *)filter;
    char *out = self->out;
    *block = out;
    while (out == self->out) {
        ssize_t got = dcs_bytes_read(&filter->source, self->offset, self->in + self->n_left,
                                     BLOCK - self->n_left, 1, error);
        if (got <= 0)
            return got;
        self->offset += got;
        self->n_left += (size_t)got;
        char *in = self->in;
        size_t room = sizeof self->out;
        if (iconv(self->converter, &in, &self->n_left, &out, &room) == (size_t)-1 &&
            errno != EINVAL)
            return dcs_fail(error, -EBADMSG, "%s starts as %s text, but is not so at byte %lld",
                            filter->source.name, self->encoding,
                            (long long)self->offset - (long long)self->n_left);
        memmove(self->in, in, self->n_left);
    }
    return out - self->out;
}

static void release(dcs_filter *filter)
{
    iconv_close(((transcoder *)filter)->converter);
}

int dcs_bytes_transcode(dcs_bytes *input, dcs_error *error)
{
    unsigned char start[4];
    if (!dcs_bytes_peek(input, 0, start, sizeof start))
        return 0;
    const char *encoding = dcs_text_encoding(start, sizeof start);
    if (strcmp(encoding, "UTF-8") == 0)
        return 0;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return dcs_fail(error, -ENOTSUP, "this system cannot read %s; save %s as UTF-8", encoding,
                        input->name);
    transcoder *self = dcs_bytes_add_filter(input, sizeof *self);
    if (!self) {
        iconv_close(converter);
        return dcs_fail(error, -ENOMEM, "out of memory");
    }
    self->filter.next = next_block;
    self->filter.release = release;
    self->converter = converter;
    self->encoding = encoding;
    return 0;
}
