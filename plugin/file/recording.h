/* Reads a recording as a stream, in bounded memory. docs/recordings.md lists what it opens. */
#ifndef DCS_PLUGIN_FILE_RECORDING_H
#define DCS_PLUGIN_FILE_RECORDING_H

#include <dciscope/dciscope.h>

#include "plugin/error.h"
#include "plugin/file/sample_type.h"

/* What the user says, which overrides what the file says. All zeros: nothing. */
typedef struct {
    double rate_hz;
    bool has_format;
    dcs_sample_format format;
    dcs_sample_type type; /* in place of those two, for any type and byte order */
    int channels;
    const char *variable; /* which array of a MAT-file, or member of an archive */
    double frequency_hz;  /* of a recording that was retuned, describe the tuning nearest to this */
    bool may_map;         /* the process lets SIGBUS be handled: see bytes/window.h */
    bool may_offer;       /* a block's samples may be left in the file, to be fetched */
    bool (*cancelled)(void); /* ends a wait on a pipe as if the input had ended; may be NULL */
} dcs_recording_hints;

typedef struct {
    double rate_hz;
    dcs_sample_format format; /* as delivered: other types and byte orders are converted */
    int channels;
    double full_scale;   /* 0: the format's own */
    double frequency_hz; /* NaN if unknown */
    double start_utc;    /* NaN if unknown */
    int64_t samples;     /* of each channel; DCS_UNKNOWN if only reading them all would tell */
    bool stream;         /* a pipe or a device: it cannot be rewound, and may be live */
    dcs_error note;      /* for the user: what was guessed, or is amiss. Often empty */
} dcs_recording_info;

typedef struct {
    const void *samples; /* valid until the next call; channels interleaved. NULL: offered */
    size_t count;        /* of each channel; 0 at the end */
    bool gap;            /* samples were lost before these: */
    uint64_t lost;       /* this many, or 0 if the amount is unknown */
    double frequency_hz; /* the input's centre for these, or NaN; it changes only with a gap */
} dcs_recording_block;

typedef struct dcs_recording dcs_recording;

/* "-" is standard input. A rate or format that nothing states is tried against the signal. */
int dcs_recording_open(dcs_recording **recording, const char *path,
                       const dcs_recording_hints *hints, dcs_error *error);
void dcs_recording_close(dcs_recording *recording);

const dcs_recording_info *dcs_recording_describe(const dcs_recording *recording);

/* Copies the rate, format, channels, full scale and start time. */
void dcs_recording_settings(const dcs_recording *recording, dcs_settings *settings);

/* How the samples will be used. It changes only the size and the cost of the blocks. */
typedef enum {
    DCS_USE_ONE_CELL, /* a few symbols of each subframe */
    DCS_USE_CARRIERS, /* threads share each block, and wait for each other at its end */
    DCS_USE_SEARCH    /* a window now and then; a long history is copied at each block's end */
} dcs_recording_use;

void dcs_recording_set_use(dcs_recording *recording, dcs_recording_use use);

/* The next samples: `max_count` at most, and often fewer. SIZE_MAX gives the cheapest size.
 * -EBADMSG if the file turns out to be cut or damaged. */
int dcs_recording_read(dcs_recording *recording, size_t max_count, dcs_recording_block *block,
                       dcs_error *error);

/* Reads a part of the block that was last offered, from any thread; `recording` is the context. It
 * can only fail with -EIO: the file was cut, or its disk failed. */
dcs_fetch_fn dcs_recording_fetch;

/* Back to the first sample; -ESPIPE for a stream. */
int dcs_recording_rewind(dcs_recording *recording, dcs_error *error);

/* After no cell was found: tries the other usual rates and formats against the start of the
 * signal. If one shows a cell, returns true with a sentence that gives the options to use. */
bool dcs_recording_suggest(dcs_recording *recording, dcs_error *suggestion);

#endif
