/* What a recording's name, header or metadata say about its samples. */
#ifndef DCS_PLUGIN_FILE_FORMATS_LAYOUT_H
#define DCS_PLUGIN_FILE_FORMATS_LAYOUT_H

#include "plugin/file/bytes/bytes.h"
#include "plugin/file/sample_type.h"

/* A place where the samples are interrupted. */
typedef struct {
    int64_t sample; /* the first one after it */
    int64_t header_bytes;
    bool gap;
    uint64_t lost;       /* 0: unknown */
    double frequency_hz; /* the radio was retuned to this; 0: it was not */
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
    bool typed;          /* its type is beyond doubt: no option overrides it */
    bool unscaled;       /* its values may be a converter's counts, whatever their type */
    bool promised;       /* it is refused if it ends before `end` */
    int64_t begin;       /* of the samples, in bytes */
    int64_t end;         /* INT64_MAX: wherever the input ends */
    int64_t trailing_bytes;
    dcs_break *breaks; /* ascending; from malloc */
    size_t n_breaks;
    dcs_error note; /* for the user; often empty */
} dcs_layout;

typedef struct {
    const char *variable;    /* the array or member that holds the samples; NULL: the largest */
    bool raw;                /* the user gave a format: take a container that we lack as samples */
    bool (*cancelled)(void); /* may be NULL */
} dcs_layout_request;

/* Opens the recording `path`, reads what describes it, and leaves the bytes of its samples in
 * `input`. The caller closes the input and frees the breaks, even on failure. */
int dcs_layout_open(dcs_layout *layout, dcs_bytes *input, const char *path,
                    const dcs_layout_request *request, dcs_error *error);

/* The format from an ending; the rate, frequency and time from a name in another program's style.
 */
void dcs_layout_from_name(dcs_layout *layout, const char *path);

/* Takes a number whose name says that it is the rate or the frequency: "Fs", "Center Freq [Hz]". */
void dcs_layout_from_value(dcs_layout *layout, const char *name, double value);

/* Fails if the input has ended before the end that a `promised` layout gives. */
int dcs_layout_check_promise(const dcs_layout *layout, const dcs_bytes *input, dcs_error *error);

/* A period is written with few digits, so this is the round rate near its inverse, if any. */
double dcs_rate_of_period(double period_s);

/* Adds a sentence to the note. */
__attribute__((format(printf, 2, 3))) void dcs_layout_note(dcs_layout *layout, const char *format,
                                                           ...);

#endif
