/* What a recording's name, header or metadata say about its samples, and who reads each. */
#ifndef DCS_PLUGIN_FILE_FORMATS_LAYOUT_H
#define DCS_PLUGIN_FILE_FORMATS_LAYOUT_H

#include "plugin/file/bytes/bytes.h"
#include "plugin/file/sample_type.h"

/* A place where the samples are interrupted. */
typedef struct {
    int64_t sample; /* the first one after it */
    int64_t header_bytes;
    bool gap;
    uint64_t lost; /* 0: unknown */
} dcs_break;

typedef struct {
    dcs_sample_type type;
    int channels;
    double rate_hz;        /* 0: not stated */
    double likely_rate_hz; /* the first to try in that case, or 0 */
    double full_scale;
    double frequency_hz; /* NaN: not stated */
    double start_utc;    /* likewise */
    bool described;      /* by metadata or a header, and not merely by its name */
    int64_t begin;       /* of the samples, in bytes */
    int64_t end;         /* INT64_MAX: wherever the input ends */
    int64_t trailing_bytes;
    dcs_break *breaks; /* ascending; from malloc */
    size_t n_breaks;
} dcs_layout;

/* Opens the file that holds the samples of the recording `path`, and reads what describes them.
 * The caller closes the input and frees the breaks, even on failure. */
int dcs_layout_open(dcs_layout *layout, dcs_bytes *input, const char *path, bool (*cancelled)(void),
                    dcs_error *error);

/* The format from an ending; the rate, frequency and time from a name in another program's style.
 */
void dcs_layout_from_name(dcs_layout *layout, const char *path);

/* WAV or RF64, whose signature has been seen. */
int dcs_layout_from_wav(dcs_layout *layout, dcs_bytes *input, dcs_error *error);

/* SigMF metadata, the `size` bytes at `offset`. `dataset` gets the name of the samples' file if the
 * metadata gives one, else "". */
int dcs_layout_from_sigmf(dcs_layout *layout, dcs_bytes *meta, int64_t offset, int64_t size,
                          char dataset[NAME_MAX + 1], dcs_error *error);

/* A SigMF archive, whose tar signature has been seen. */
int dcs_layout_from_archive(dcs_layout *layout, dcs_bytes *input, dcs_error *error);

#endif
