#include "plugin/radio/scan/identify.h"

#include <errno.h>
#include <math.h>

#include "decoder/sync/acquire.h"
#include "dsp/downconverter.h"

#define SI_RNTI 0xffff
#define NARROWEST_PRB 6
#define BLOCK 2048

static void on_record(void *context, const dcs_record *record)
{
    dcs_scan_cell *cell = context;
    if (record->type == DCS_RECORD_SIB1) {
        cell->sib1 = record->sib1;
        cell->has_sib1 = true;
    } else if (record->type == DCS_RECORD_STATUS && record->status.locked) {
        cell->clock_ppm = record->status.clock_ppm;
    }
}

/* Feeds it the first antenna. */
static void feed(dcs_receiver *receiver, dcs_stream *carrier)
{
    dcs_cf block[BLOCK];
    for (int64_t at = carrier->begin; at < carrier->end; at += BLOCK) {
        const int count = (int)(carrier->end - at < BLOCK ? carrier->end - at : BLOCK);
        dcs_stream_read(carrier, 0, at, count, block);
        dcs_receiver_push(receiver, block, (size_t)count);
    }
    dcs_receiver_finish(receiver);
}

int dcs_scan_identify(dcs_stream *input, double rate_hz, dcs_scan_cell *cell)
{
    dcs_settings settings = dcs_settings_default();
    settings.pci = cell->found.cell.pci;
    settings.epdcch = DCS_EPDCCH_OFF;
    settings.rntis[settings.n_rntis++] = SI_RNTI;
    /* The central reference signals are the same at every bandwidth, so a cell that is too wide
     * can still be tracked as a narrow one. */
    settings.n_prb = cell->covered ? 0 : NARROWEST_PRB;
    const double width_hz =
        2 * dcs_half_width_hz(cell->covered ? cell->found.cell.n_prb : NARROWEST_PRB);
    dcs_downconverter *converter =
        dcs_downconverter_create(input, rate_hz, cell->found.cfo_hz, width_hz);
    if (!converter)
        return -ENOMEM;
    settings.rate_hz = dcs_downconverter_rate_hz(converter);
    dcs_downconverter_set_dc(converter,
                             dcs_stream_measure(input, 0, input->end, DCS_MAX_BLOCKS).mean);
    dcs_downconverter_restart(converter, 0);
    dcs_downconverter_extend(converter, true);
    dcs_receiver *receiver = NULL;
    const int status = dcs_receiver_create(&receiver, &settings, on_record, cell);
    if (!status)
        feed(receiver, dcs_downconverter_stream(converter));
    dcs_receiver_destroy(receiver);
    dcs_downconverter_destroy(converter);
    return status;
}
