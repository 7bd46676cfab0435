/* A thread that keeps a radio's samples flowing into a ring. It marks gaps, controls the gain,
 * restarts a stalled stream, reopens the device, and waits for one that was unplugged. */
#ifndef DCS_PLUGIN_RADIO_CAPTURE_H
#define DCS_PLUGIN_RADIO_CAPTURE_H

#include "plugin/radio/device/radio.h"
#include "plugin/radio/stream/ring.h"

typedef struct dcs_capture dcs_capture;

/* Starts the radio, which is the thread's alone until dcs_capture_stop. `read_size` is the most
 * samples asked for at once. The ring is closed if the signal ends or the radio cannot go on. */
int dcs_capture_start(dcs_capture **started, dcs_radio *radio, dcs_ring *ring, size_t read_size,
                      const dcs_listener *listener, dcs_error *error);

/* Of the first sample; valid once the ring has given any. */
double dcs_capture_start_utc(const dcs_capture *capture);

/* Frees the capture. Returns the failure that closed the ring, if one did. */
int dcs_capture_stop(dcs_capture *capture, dcs_error *error);

#endif
