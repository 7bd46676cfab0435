/* Damages a small file of each kind, packs it, and reads it. It must open or be refused in words,
 * and give no more samples than it can hold. */
#include "tests/fuzz/fuzz.h"

#include <archive.h>
#include <archive_entry.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include "plugin/file/recording.h"

enum { ROOM = 1 << 15, VALUES = 512, MAT_HEADER = 128, MOST_SAMPLES = 1 << 20 };

typedef struct {
    size_t size;
    size_t header; /* the part that is worth damaging */
    uint8_t bytes[ROOM];
} file;

static void put(file *f, const void *bytes, size_t count)
{
    memcpy(f->bytes + f->size, bytes, count);
    f->size += count;
}

#define PUT_TEXT(f, text) put(f, text, sizeof(text) - 1)
#define PUT_WORDS(f, ...) put(f, (uint32_t[]){__VA_ARGS__}, sizeof((uint32_t[]){__VA_ARGS__}))

static void put_samples(file *f)
{
    f->header = f->size;
    for (int i = 0; i < VALUES; i++)
        put(f, &(int16_t){(int16_t)(i * i % 997 - 498)}, 2);
}

/* A struct of a rate and an array, in a host's byte order. */
static void make_mat(file *f)
{
    PUT_TEXT(f, "MATLAB 5.0 MAT-file");
    f->size = MAT_HEADER - 4;
    put(f, (uint16_t[]){0x100, 'M' << 8 | 'I'}, 4);
    PUT_WORDS(f, 14, 176 + 2 * VALUES, 6, 8, 2, 0, 5, 8, 1, 1, 1 << 16 | 1, 's', 4 << 16 | 5, 4, 1,
              8);
    PUT_TEXT(f, "Fs\0\0iq\0\0");
    PUT_WORDS(f, 14, 48, 6, 8, 6, 0, 5, 8, 1, 1, 1, 0, 4 << 16 | 5, 1920000);
    PUT_WORDS(f, 14, 48 + 2 * VALUES, 6, 8, 10, 0, 5, 8, VALUES / 2, 2, 1, 0, 3, 2 * VALUES);
    put_samples(f);
}

static void make_text(file *f)
{
    PUT_TEXT(f, "# fs = 1.92 MHz\r\nt;I;Q;z\n");
    for (int i = 0; i < 24; i++)
        f->size += (size_t)snprintf((char *)f->bytes + f->size, 64, "%de-7;%d,5;-%d;(1 + %dj)\n", i,
                                    i * i % 7, i % 3, i);
    f->header = f->size;
}

static void make(file *f, int kind)
{
    if (kind == 0)
        PUT_TEXT(
            f,
            "\x93NUMPY\1\0\x3f\0{'descr': '<i2', 'fortran_order': True, 'shape': (256, 2), }  \n");
    else if (kind == 1) {
        PUT_WORDS(f, 30, VALUES / 2, 1, 1, 2);
        PUT_TEXT(f, "y\0");
    } else if (kind == 2)
        PUT_TEXT(f,
                 "RIFF\0\0\0\0WAVEfmt \20\0\0\0\1\0\2\0\0\x4c\x1d\0\0\0\0\0\4\0\20\0data\0\4\0\0");
    else if (kind == 3)
        PUT_TEXT(f, ".snd\0\0\0\x18\0\0\4\0\0\0\0\3\0\x1d\x4c\0\0\0\0\2");
    else if (kind == 4) {
        PUT_WORDS(f, 1920000, 806000000, 0, 1700000000, 0, 24, 0);
        PUT_WORDS(f, (uint32_t)crc32(0, f->bytes, (unsigned)f->size));
    } else if (kind == 5)
        PUT_TEXT(f, "<RS_IQ_TAR_FileFormat><Samples>256</Samples><Clock>1920000</Clock>"
                    "<DataType>int16</DataType></RS_IQ_TAR_FileFormat>");
    else if (kind == 6)
        PUT_TEXT(
            f,
            "{\"global\":{\"core:datatype\":\"ci16_be\",\"core:trailing_bytes\":4},\"captures\":["
            "{\"core:sample_start\":9,\"core:header_bytes\":3,\"core:frequency\":8e8}]}");
    f->header = f->size;
    if (kind <= 4)
        put_samples(f);
    else if (kind == 7)
        make_text(f);
    else if (kind >= 8)
        make_mat(f);
}

static void damage(file *f, input *in, int changes)
{
    for (; changes > 0; changes--) {
        size_t at = take(in, 2) * 40503 % f->header;
        uint8_t value = (uint8_t)take(in, 1);
        if (take_below(in, 16) == 15)
            f->size = at < f->size ? at + 1 : f->size;
        else
            f->bytes[at] = value % 2 ? value : f->bytes[(at + value) % f->header];
    }
}

static void compress_mat(file *f)
{
    static uint8_t packed[ROOM / 2];
    uLongf size = sizeof packed;
    if (f->size <= MAT_HEADER ||
        compress(packed, &size, f->bytes + MAT_HEADER, f->size - MAT_HEADER))
        return;
    f->size = MAT_HEADER;
    PUT_WORDS(f, 15, (uint32_t)size);
    put(f, packed, size);
}

static void add_member(struct archive *archive, const char *name, const file *f)
{
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname(entry, name);
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, (la_int64_t)f->size);
    archive_write_header(archive, entry);
    archive_write_data(archive, f->bytes, f->size);
    archive_entry_free(entry);
}

/* `metadata` is the name that `f` gets beside a file of samples, or NULL. */
static void pack(file *f, const char *metadata, int how)
{
    static file packed;
    static file samples;
    struct archive *archive = archive_write_new();
    archive_write_set_format_by_name(archive, how == 0               ? "zip"
                                              : how == 1 || metadata ? "ustar"
                                                                     : "raw");
    if (how == 2)
        archive_write_add_filter_gzip(archive);
    archive_write_set_bytes_in_last_block(archive, 1);
    archive_write_open_memory(archive, packed.bytes, ROOM, &packed.size);
    add_member(archive, metadata ? metadata : "x", f);
    samples.size = 0;
    put_samples(&samples);
    if (metadata)
        add_member(archive, "x.sigmf-data", &samples);
    archive_write_free(archive);
    packed.header = packed.size;
    *f = packed;
}

/* True if it opened. */
static bool read_all(const file *f)
{
    int fd = memfd_create("recording", 0);
    REQUIRE(write(fd, f->bytes, f->size) == (ssize_t)f->size);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    dcs_recording *recording = NULL;
    dcs_error error = {""};
    int result =
        dcs_recording_open(&recording, path, &(dcs_recording_hints){.rate_hz = 1.92e6}, &error);
    size_t total = 0;
    for (dcs_recording_block block = {.count = 1}; result == 0 && block.count;
         total += block.count) {
        result = dcs_recording_read(recording, SIZE_MAX, &block, &error);
        REQUIRE(total < MOST_SAMPLES);
    }
    REQUIRE(result == 0 || error.text[0]);
    dcs_recording_close(recording);
    close(fd);
    return result == 0 && total > 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static file f;
    input in = {data, size};
    int kind = (int)(take(&in, 4) % 251 % 10);
    int how = (int)(take(&in, 4) % 251 % 6);
    int changes = take_below(&in, 6);
    int outer_changes = take_below(&in, 4) == 3 ? 2 : 0;
    memset(&f, 0, sizeof f);
    make(&f, kind);
    damage(&f, &in, changes);
    if (kind == 9)
        compress_mat(&f);
    const char *metadata = kind == 5 ? "x.xml" : kind == 6 ? "x.sigmf-meta" : NULL;
    if (how < 3 || metadata)
        pack(&f, metadata, how % 3);
    damage(&f, &in, outer_changes);
    bool opened = read_all(&f);
    REQUIRE(opened || changes || outer_changes);
    return 0;
}
