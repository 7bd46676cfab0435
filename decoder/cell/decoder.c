#include "decoder/cell/decoder.h"

#include <math.h>
#include <stdlib.h>

dcs_cell_decoder *dcs_cell_decoder_create(const dcs_cell *cell, const dcs_settings *settings,
                                          dcs_stream *stream, dcs_stats *stats, dcs_record_fn *emit,
                                          void *context)
{
    dcs_cell_decoder *decoder = calloc(1, sizeof *decoder);
    if (!decoder)
        return NULL;
    decoder->config = dcs_cell_config_default(cell);
    decoder->emit = emit;
    decoder->context = context;
    decoder->stream = stream;
    decoder->tracker =
        (dcs_tracker){.grid = dcs_grid_create(stream, settings->rate_hz, &decoder->config),
                      .config = &decoder->config,
                      .rate_hz = settings->rate_hz};
    decoder->pbch = dcs_pbch_create();
    dcs_pcfich_init(&decoder->pcfich, cell);
    decoder->phich = dcs_phich_create(cell);
    decoder->pdcch = dcs_pdcch_create(cell);
    decoder->reader = dcs_reader_create(&decoder->config);
    if (decoder->reader) {
        decoder->reporter = dcs_reporter_create(decoder->reader, dcs_cell_decoder_emit, decoder);
        decoder->search = dcs_search_create(&decoder->config, settings, decoder->reader, stats);
    }
    decoder->epdcch =
        dcs_epdcch_create(&decoder->config, settings, decoder->search, decoder->reader);
    decoder->broadcast = dcs_broadcast_create();
    decoder->hold = dcs_hold_create(settings->hold_ms, decoder->search, decoder->epdcch,
                                    decoder->reporter, dcs_cell_decoder_emit, decoder);
    if (decoder->tracker.grid && decoder->pbch && decoder->phich && decoder->pdcch &&
        decoder->reporter && decoder->search && decoder->epdcch && decoder->broadcast &&
        decoder->hold) {
        dcs_pbch_set_cell(decoder->pbch, cell);
        return decoder;
    }
    dcs_cell_decoder_destroy(decoder);
    return NULL;
}

void dcs_cell_decoder_destroy(dcs_cell_decoder *decoder)
{
    if (!decoder)
        return;
    dcs_hold_destroy(decoder->hold);
    dcs_broadcast_destroy(decoder->broadcast);
    dcs_epdcch_destroy(decoder->epdcch);
    dcs_search_destroy(decoder->search);
    dcs_reporter_destroy(decoder->reporter);
    dcs_reader_destroy(decoder->reader);
    dcs_pdcch_destroy(decoder->pdcch);
    dcs_phich_destroy(decoder->phich);
    dcs_pbch_destroy(decoder->pbch);
    dcs_grid_destroy(decoder->tracker.grid);
    free(decoder);
}

void dcs_cell_decoder_emit(void *decoder, const dcs_record *record)
{
    dcs_cell_decoder *self = decoder;
    dcs_record whole = *record;
    whole.pci = self->config.cell.pci;
    /* A subframe can start a little before the first sample, or before a gap ends. */
    whole.time = self->latest_time = fmax(record->time, self->latest_time);
    self->emit(self->context, &whole);
}

void dcs_cell_decoder_configure(dcs_cell_decoder *decoder)
{
    dcs_reader_configure(decoder->reader, &decoder->config);
    dcs_search_configure(decoder->search, &decoder->config);
}

void dcs_cell_decoder_set_effort(dcs_cell_decoder *decoder, dcs_effort effort)
{
    decoder->effort = effort;
    dcs_search_set_effort(decoder->search, effort);
}

void dcs_cell_decoder_report(dcs_cell_decoder *decoder)
{
    decoder->reported = true;
    decoder->repeats |= decoder->has_sib1;
    decoder->confirmed_tti = decoder->next_cell_tti = decoder->next_mib_tti = decoder->tracker.tti;
}

void dcs_cell_decoder_finish(dcs_cell_decoder *decoder, double time)
{
    if (!decoder->reported)
        return;
    dcs_hold_release(decoder->hold, INT64_MAX);
    dcs_reporter_finish(decoder->reporter, fmax(time, decoder->latest_time));
    decoder->reported = false;
    decoder->open.held = NULL;
}
