/* FALCON's trace: 20 tab-separated columns for each grant, a subframe's downlink lines first. */
#include <errno.h>
#include <math.h>

#include "plugin/sink/text/lines.h"
#include "plugin/sink/text/numbers.h"

enum { LINE_ROOM = 320, MAX_UPLINK = 128 };

typedef struct {
    dcs_lines lines;
    int n_uplink;
    size_t uplink_used;
    char uplink[MAX_UPLINK * LINE_ROOM]; /* held until the subframe ends */
} falcon_sink;

/* 2C and 2D, which FALCON does not know, continue its numbering. Format 4 is an uplink grant. */
static int format_number(dcs_format format)
{
    static const int numbers[] = {
        [DCS_FORMAT_1] = 2,   [DCS_FORMAT_1A] = 3,  [DCS_FORMAT_1C] = 4, [DCS_FORMAT_1B] = 5,
        [DCS_FORMAT_1D] = 6,  [DCS_FORMAT_2] = 7,   [DCS_FORMAT_2A] = 8, [DCS_FORMAT_2B] = 9,
        [DCS_FORMAT_2C] = 10, [DCS_FORMAT_2D] = 11, [DCS_FORMAT_4] = 0};
    return numbers[format];
}

static int known(int value)
{
    return value < 0 ? 0 : value;
}

static char *put_time(char *p, const dcs_record *record)
{
    double seconds = isnan(record->utc) ? record->time : record->utc;
    uint64_t microseconds = (uint64_t)llround(fmin(fmax(seconds, 0), 1e12) * 1e6);
    p = dcs_put_padded(p, microseconds / 1000000, 1);
    *p++ = '.';
    return dcs_put_padded(p, microseconds % 1000000, 6);
}

static char *put_line(char *p, const dcs_record *record)
{
    const dcs_dci_record *dci = &record->dci;
    bool down = dci->link == DCS_LINK_DL;
    bool two = dci->format >= DCS_FORMAT_2 && dci->format <= DCS_FORMAT_2D;
    int tbs[2] = {0, 0};
    int ndi[2] = {0, 0};
    for (int i = 0; i < dci->n_blocks; i++) {
        const dcs_transport_block *block = &dci->blocks[i];
        tbs[block->index == 1] = !down && block->mcs >= 29 ? 0 : known(block->tbs);
        ndi[block->index == 1] = known(block->ndi);
    }
    int sfn = known(dci->sfn);
    const int columns[] = {dci->subframe,
                           dci->rnti,
                           down,
                           dci->blocks[0].mcs,
                           __builtin_popcountll(dci->prb[0].words[0]) +
                               __builtin_popcountll(dci->prb[0].words[1]),
                           tbs[0] + tbs[1],
                           two ? tbs[0] : -1,
                           two ? tbs[1] : -1,
                           format_number(dci->format),
                           ndi[0],
                           two ? ndi[1] : -1,
                           down ? known(dci->harq) : (10 * sfn + dci->subframe) % 8,
                           dci->cce,
                           dci->level > 0 ? __builtin_ctz((unsigned)dci->level) : 0,
                           dci->cfi,
                           dci->sightings,
                           dci->bits};
    p = dcs_put_padded(dcs_put_text(put_time(p, record), "\t"), (uint64_t)sfn, 4);
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        p = dcs_put_int(dcs_put_text(p, "\t"), columns[i]);
    return dcs_put_text(dcs_put_hex(dcs_put_text(p, "\t"), dci->payload, dci->bits), "\n");
}

static int release_uplink(falcon_sink *self, dcs_error *error)
{
    dcs_lines *lines = &self->lines;
    int result = dcs_lines_reserve(lines, self->uplink_used, error);
    if (result == 0) {
        dcs_put_bytes(lines->text + lines->used, self->uplink, self->uplink_used);
        lines->used += self->uplink_used;
    }
    self->n_uplink = 0;
    self->uplink_used = 0;
    return result;
}

static int write_record(dcs_sink *sink, const dcs_record *record, dcs_error *error)
{
    falcon_sink *self = (falcon_sink *)sink;
    if (record->type == DCS_RECORD_SUBFRAME)
        return release_uplink(self, error);
    /* The columns can only describe a grant of at least one transport block. */
    if (record->type != DCS_RECORD_DCI || record->dci.format == DCS_FORMAT_UNKNOWN ||
        record->dci.n_blocks <= 0)
        return 0;
    if (record->dci.link == DCS_LINK_UL) {
        char *end = put_line(self->uplink + self->uplink_used, record);
        self->uplink_used = (size_t)(end - self->uplink);
        return ++self->n_uplink == MAX_UPLINK ? release_uplink(self, error) : 0;
    }
    dcs_lines *lines = &self->lines;
    int result = dcs_lines_reserve(lines, LINE_ROOM, error);
    if (result == 0)
        lines->used = (size_t)(put_line(lines->text + lines->used, record) - lines->text);
    return result;
}

static int close_sink(dcs_sink *sink, dcs_error *error)
{
    int released = release_uplink((falcon_sink *)sink, error);
    int closed = dcs_lines_close(sink, error);
    return released < 0 ? released : closed;
}

int dcs_falcon_sink_create(dcs_sink **sink, int fd, const char *name, dcs_error *error)
{
    *sink = dcs_lines_create(sizeof(falcon_sink), fd, name, error);
    if (!*sink)
        return -ENOMEM;
    (*sink)->write = write_record;
    (*sink)->close = close_sink;
    return 0;
}
