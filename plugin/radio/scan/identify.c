#include "plugin/radio/scan/identify.h"

#include <errno.h>
#include <math.h>

#define SI_RNTI 0xffff
#define NARROWEST_PRB 6
#define NARROWEST_RATE_HZ 1.92e6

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

int dcs_scan_identify(const dcs_channeliser *wide, double offset_hz, dcs_scan_cell *cell)
{
    dcs_settings settings = dcs_settings_default();
    settings.pci = cell->found.cell.pci;
    settings.epdcch = DCS_EPDCCH_OFF;
    settings.rntis[settings.n_rntis++] = SI_RNTI;
    /* The central reference signals are the same at every bandwidth, so a cell that is too wide
     * can still be tracked as a narrow one. */
    settings.n_prb = cell->covered ? 0 : NARROWEST_PRB;
    int n_prb = cell->covered ? cell->found.cell.n_prb : NARROWEST_PRB;
    settings.rate_hz = NARROWEST_RATE_HZ * (n_prb == NARROWEST_PRB ? 1 : ceil(n_prb * 0.12));

    dcs_fft *channel = dcs_channel_create(wide, settings.rate_hz);
    dcs_receiver *receiver = NULL;
    int status = channel ? dcs_receiver_create(&receiver, &settings, on_record, cell) : -ENOMEM;
    if (!status) {
        dcs_channel_extract(wide, channel, offset_hz);
        dcs_receiver_push(receiver, channel->out, channel->size);
        dcs_receiver_finish(receiver);
        dcs_receiver_destroy(receiver);
    }
    dcs_fft_destroy(channel);
    return status;
}
