/* What the way in and the way out cost, without the receiver.
 *
 *     bench_edges FILE.cf32     any file of a few hundred MB, taken as 30.72 MS/s */
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "plugin/clock.h"
#include "plugin/file/recording.h"
#include "plugin/sink/sink.h"
#include "tests/edges/fixtures.h"

enum { ROUNDS = 5, SUBFRAME = 30720, SYMBOL = 2048, DCIS = 1000000 };

uint64_t symbol[SYMBOL]; /* not static, so that the copies are made */

static void take_symbol(dcs_recording *recording, const dcs_recording_block *block, size_t at)
{
    if (block->samples)
        memcpy(symbol, (const uint64_t *)block->samples + at, sizeof symbol);
    else
        dcs_recording_fetch(recording, at, SYMBOL, symbol);
}

/* Takes four symbols of each subframe, as the receiver does. Returns microseconds of CPU for a
 * subframe. */
static double time_input(dcs_recording *recording)
{
    dcs_error error;
    dcs_recording_block block;
    dcs_recording_rewind(recording, &error);
    double start = dcs_clock_cpu();
    size_t total = 0;
    for (; dcs_recording_read(recording, SIZE_MAX, &block, &error) == 0 && block.count;
         total += block.count)
        for (size_t at = 0; at + SUBFRAME <= block.count; at += SUBFRAME)
            for (size_t l = 0; l < 4; l++)
                take_symbol(recording, &block, at + l * SUBFRAME / 14);
    return (dcs_clock_cpu() - start) * 1e6 * SUBFRAME / (double)total;
}

/* Microseconds of CPU for a DCI. */
static double time_output(dcs_sink *sink)
{
    dcs_error error;
    dcs_record record = example_dci();
    double start = dcs_clock_cpu();
    for (int i = 0; i < DCIS; i++) {
        int subframe = i / 12;
        record.time = subframe * 1e-3;
        record.dci.sfn = subframe / 10 % 1024;
        record.dci.rnti = 61 + (int)(i * 7919LL % 65000);
        record.dci.prb[0].words[0] = record.dci.prb[1].words[0] = 0xffffULL << i % 48;
        sink->write(sink, &record, &error);
    }
    return (dcs_clock_cpu() - start) * 1e6 / DCIS;
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fprintf(stderr, "usage: %s FILE.cf32\n", argv[0]);
        return 2;
    }
    dcs_error error;
    static const char *const ways[] = {"copied", "mapped", "fetched"};
    for (int way = 0; way < 3; way++) {
        dcs_recording *recording = NULL;
        dcs_recording_hints hints = {.rate_hz = SUBFRAME * 1e3,
                                     .has_format = true,
                                     .may_map = way == 1,
                                     .may_offer = way == 2};
        if (dcs_recording_open(&recording, argv[1], &hints, &error) < 0) {
            fprintf(stderr, "%s\n", error.text);
            return 2;
        }
        double least = INFINITY;
        for (int i = 0; i < ROUNDS; i++)
            least = fmin(least, time_input(recording));
        printf("%s: %.1f us a subframe\n", ways[way], least);
        dcs_recording_close(recording);
    }
    int fd = open("/dev/null", O_WRONLY);
    dcs_sink *sink = NULL;
    if (fd < 0 || dcs_jsonl_sink_create(&sink, fd, "/dev/null", &error) < 0)
        return 1;
    double least = INFINITY;
    for (int i = 0; i < ROUNDS; i++)
        least = fmin(least, time_output(sink));
    printf("JSON Lines: %.2f us a DCI of 16 PRBs\n", least);
    sink->close(sink, &error);
    return close(fd);
}
