/* The input's tuned numbers. */
#ifndef DCS_DECODER_INPUT_PARAMETERS_H
#define DCS_DECODER_INPUT_PARAMETERS_H

/* Seconds between the positions at which carriers are added and dropped, and the reported cells
 * are chosen. It is the period of the status records, whose level is measured there. */
#define DCS_DECISION_PERIOD_S 0.1

/* A lone carrier's records are handed on after this many seconds at most, while a busy cell's are
 * still in the cache. Several carriers run longer, since their threads wait for each other. */
#define DCS_MERGE_PERIOD_S 0.004

/* Seconds of signal that a carrier search looks at: the four frames of one MIB. */
#define DCS_CARRIER_WINDOW_S 0.0412

/* Seconds until the first decision, where that starts with a carrier search: its window, and enough
 * more for each carrier to have locked in the same. */
#define DCS_FIRST_DECISION_S 0.043

/* At the end of the input or before a gap, half a frame is enough to try. */
#define DCS_SHORTEST_CARRIER_WINDOW_S 0.005

/* Seconds from one carrier search to the next: without any cell, and beside one. Set by how long a
 * user would wait. A search that finds nothing new takes a few milliseconds of CPU. */
#define DCS_CARRIER_SEARCH_PERIOD_S 0.5
#define DCS_FURTHER_CARRIER_PERIOD_S 1.0

/* One search in so many, and the first, also looks for carriers whose edges do not show. It costs
 * five times as much. */
#define DCS_THOROUGH_SEARCHES 4

/* Seconds for which a carrier without a cell keeps its place, if another could take it. Longer than
 * a fade, or the hole that an overflow leaves. */
#define DCS_CARRIER_PATIENCE_S 1.0

/* A carrier this near to the centre, in Hz, counts as at the centre; one this near to a given
 * offset is the one meant. It is the reach of the cell search, and no two carriers are closer. */
#define DCS_SAME_CARRIER_HZ 200e3

/* Where the input's frequency is unknown, an offset within this many Hz of a multiple of 100 kHz is
 * named by that multiple: 10 ppm at 2.5 GHz. */
#define DCS_RASTER_TOLERANCE_HZ 25e3

/* The poorest crystal's error, in ppm: an RTL-SDR's. Within it, a radio that is tuned to a channel
 * is taken to hear that channel. */
#define DCS_POOREST_CRYSTAL_PPM 100.0

/* By how many dB a cell must pass a reported one to take its place. A5 and A3 events commonly use
 * 2 to 4 dB against the same flutter (TS 36.331 5.5.4). */
#define DCS_SELECTION_HYSTERESIS_DB 4.0

/* A carrier at the centre is filtered too if another is this many dB stronger. Unfiltered, the
 * sidelobes of an adjacent carrier reach its edge 28 dB down. */
#define DCS_UNFILTERED_MARGIN_DB 3.0

/* Seconds before a decision over which the level and the spectrum are measured: a frame, so that a
 * TDD cell looks the same each time. */
#define DCS_MONITOR_WINDOW_S 0.01

/* Decisions from one spectrum record to the next: two a second is as much as an eye follows. */
#define DCS_SPECTRUM_DECISIONS 5

/* Transforms averaged for a spectrum, which then wavers by 0.4 dB. */
#define DCS_SPECTRUM_AVERAGES 128

/* The DC offset is the mean of so many measurements. The first, which must do alone, is taken from
 * DCS_MAX_BLOCKS runs of samples, and the others from the number below. Either way the error is
 * 48 dB below the input's power: a tenth of one of a 60 MHz input's subcarriers. */
#define DCS_DC_MEMORY 8
#define DCS_LEVEL_RUNS 32

#endif
