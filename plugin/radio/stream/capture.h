/* A thread that keeps a radio's samples flowing into a ring. It marks gaps, controls the gain,
 * restarts a stalled stream, reopens the device, and waits for one that was unplugged. */
#ifndef DCS_PLUGIN_RADIO_CAPTURE_H
#define DCS_PLUGIN_RADIO_CAPTURE_H

#include "plugin/radio/device/radio.h"
#include "plugin/radio/stream/ring.h"

typedef struct dcs_capture dcs_capture;

typedef struct {
    dcs_ring *ring;
    size_t read_size; /* the most samples asked for at once */
    uint64_t wanted;  /* samples in all, those known to be lost included */
    dcs_listener listener;
} dcs_capture_job;

/* Starts the radio, which is the thread's alone until dcs_capture_stop. The ring is closed once it
 * has had what is wanted, or if the signal ends or the radio cannot go on. */
int dcs_capture_start(dcs_capture **started, dcs_radio *radio, const dcs_capture_job *job,
                      dcs_error *error);

/* Of the first sample; valid once the ring has given any. */
double dcs_capture_start_utc(const dcs_capture *capture);

/* The samples that have come in a second, over the rate: below 1, some are being lost. NaN until
 * two seconds have passed, and one of signal. From any thread. */
double dcs_capture_pace(const dcs_capture *capture);

/* The radio has been asked and gives nothing, which a starved thread cannot mimic. From any
 * thread. */
bool dcs_capture_stalled(const dcs_capture *capture);

/* Frees the capture. Returns the failure that closed the ring, if one did. */
int dcs_capture_stop(dcs_capture *capture, dcs_error *error);

#endif
