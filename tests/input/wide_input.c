#include "tests/input/wide_input.h"

#include <stdlib.h>

#include "dsp/phasor.h"
#include "sim/sim.h"
#include "tests/test.h"

void record_list_add(void *list, const dcs_record *record)
{
    record_list *self = list;
    if (record->type == DCS_RECORD_BLOCK)
        return;
    if ((self->count & (self->count - 1)) == 0) {
        dcs_record *grown = realloc(self->records, (2 * self->count + 1) * sizeof *record);
        if (!grown)
            abort();
        self->records = grown;
    }
    self->records[self->count++] = *record;
}

static void add_cell(wide_input *input, int index, dcs_cf *scratch)
{
    const wide_cell *cell = &input->cells[index];
    dcs_sim_settings settings = dcs_sim_settings_default();
    settings.config.cell.pci = cell->pci;
    settings.config.cell.n_prb = cell->n_prb;
    settings.traffic.users = 4;
    settings.seed = 100 + (uint32_t)index;
    settings.channel.rate_hz = WIDE_RATE_HZ;
    settings.channel.snr_db = index == 0 ? 30 + cell->db : INFINITY;
    settings.channel.level_dbfs = -30 + cell->db + 10 * log10(cell->n_prb / 6.0);
    settings.channel.skip_s = 0.00237 * index;
    dcs_sim *sim = NULL;
    assert_int_equal(dcs_sim_create(&sim, &settings, record_list_add, &input->truth[index]), 0);
    dcs_sim_read(sim, scratch, input->count);
    dcs_sim_destroy(sim);
    dcs_rotate(scratch, (int)input->count, 1, (1e3 * cell->offset_khz + 900) / WIDE_RATE_HZ,
               scratch);
    const size_t to = cell->to_s > 0 ? (size_t)(cell->to_s * WIDE_RATE_HZ) : input->count;
    for (size_t i = (size_t)(cell->from_s * WIDE_RATE_HZ); i < to; i++)
        input->samples[i] += scratch[i];
}

wide_input wide_input_make(const wide_cell *cells, int n_cells, double seconds)
{
    wide_input input = {.count = (size_t)(seconds * WIDE_RATE_HZ), .n_cells = n_cells};
    input.samples = calloc(input.count, sizeof(dcs_cf));
    dcs_cf *scratch = malloc(input.count * sizeof(dcs_cf));
    if (!input.samples || !scratch)
        abort();
    for (int i = 0; i < n_cells; i++) {
        input.cells[i] = cells[i];
        add_cell(&input, i, scratch);
    }
    free(scratch);
    return input;
}

void wide_input_free(wide_input *input)
{
    free(input->samples);
    for (int i = 0; i < input->n_cells; i++)
        free(input->truth[i].records);
}

dcs_config wide_config(int cells)
{
    dcs_config config = {dcs_settings_default(), dcs_input_settings_default()};
    config.settings.rate_hz = WIDE_RATE_HZ;
    config.input.cells = cells;
    return config;
}

record_list wide_decode(const wide_input *input, const dcs_config *config, size_t push)
{
    record_list list = {0};
    dcs_receiver *receiver = NULL;
    assert_int_equal(dcs_receiver_open(&receiver, config, record_list_add, &list), 0);
    for (size_t at = 0; at < input->count; at += push)
        assert_int_equal(dcs_receiver_push(receiver, input->samples + at,
                                           push < input->count - at ? push : input->count - at),
                         0);
    assert_int_equal(dcs_receiver_finish(receiver), 0);
    dcs_receiver_destroy(receiver);
    for (size_t i = 1; i < list.count; i++)
        assert_true(list.records[i].time >= list.records[i - 1].time);
    return list;
}

static bool is_of(const dcs_record *record, dcs_record_type type, wide_cell cell)
{
    return record->type == type && record->pci == cell.pci && record->offset_khz == cell.offset_khz;
}

int wide_count(record_list list, dcs_record_type type, wide_cell cell)
{
    int count = 0;
    for (size_t i = 0; i < list.count; i++)
        count += is_of(&list.records[i], type, cell);
    return count;
}

static const dcs_record *sent_as(record_list truth, const dcs_record *found)
{
    for (const dcs_record *sent = truth.records; sent < truth.records + truth.count; sent++)
        if (sent->type == DCS_RECORD_DCI && fabs(sent->time - found->time) < 20e-6 &&
            sent->dci.rnti == found->dci.rnti && sent->dci.payload == found->dci.payload)
            return sent;
    return NULL;
}

double wide_recall(const wide_input *input, int index, record_list list, double from_s, double to_s)
{
    const record_list truth = input->truth[index];
    int n_sent = 0, n_found = 0;
    for (size_t i = 0; i < truth.count; i++)
        n_sent += truth.records[i].type == DCS_RECORD_DCI && truth.records[i].time >= from_s &&
                  truth.records[i].time < to_s;
    for (size_t i = 0; i < list.count; i++) {
        if (!is_of(&list.records[i], DCS_RECORD_DCI, input->cells[index]))
            continue;
        const dcs_record *sent = sent_as(truth, &list.records[i]);
        assert_non_null(sent);
        n_found += sent && sent->time >= from_s && sent->time < to_s;
    }
    assert_true(n_sent > 10);
    return (double)n_found / n_sent;
}
