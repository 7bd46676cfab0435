#include "decoder/traffic/pdsch/symbols.h"

#include <math.h>
#include <string.h>

#include "decoder/lte/crs.h"
#include "decoder/phy/diversity.h"

#define CENTRE_SUBCARRIERS 72
#define PBCH_SYMBOLS 4

/* TS 36.211 Tables 6.3.4.2.3-1 and -2, for one layer. With four ports it is the first column of
 * I - u u^H / 2, where u is 1 and then the eighth roots of unity listed here. */
static bool codebook_vector(int ports, int tpmi, dcs_cf weights[DCS_MAX_PORTS])
{
    static const uint8_t two[4] = {0, 4, 2, 6};
    static const uint8_t four[16][3] = {
        {4, 4, 4}, {6, 0, 2}, {0, 4, 0}, {2, 0, 6}, {5, 6, 7}, {7, 2, 5}, {1, 6, 3}, {3, 2, 1},
        {4, 0, 0}, {6, 4, 6}, {0, 0, 4}, {2, 4, 2}, {4, 4, 0}, {4, 0, 4}, {0, 4, 4}, {0, 0, 0}};
    if (tpmi >= ports * ports)
        return false;
    weights[0] = 1 / sqrtf((float)ports);
    for (int port = 1; port < ports; port++) {
        const int eighths = ports == 2 ? two[tpmi] : four[tpmi][port - 1] + 4;
        weights[port] = weights[0] * cexpf(dcs_complex(0, (float)(DCS_PI / 4 * eighths)));
    }
    return true;
}

bool dcs_precoder_of(const dcs_cell *cell, const dcs_dci_layout *layout,
                     const dcs_dci_record *grant, dcs_precoder *out)
{
    const int field = dcs_dci_get(layout, grant->payload, DCS_FIELD_PRECODING);
    *out = (dcs_precoder){.diversity = cell->ports > 1, .weights = {1}};
    if (grant->n_blocks != 1 || grant->layers != 1)
        return false;
    switch (layout->format) {
    case DCS_FORMAT_1:
    case DCS_FORMAT_2A:
        return true;
    case DCS_FORMAT_2: /* TS 36.212 Tables 5.3.3.1.5-4 and -5 */
        out->diversity = field == 0;
        return cell->ports > 1 &&
               (field == 0 || codebook_vector(cell->ports, field - 1, out->weights));
    case DCS_FORMAT_1B:
    case DCS_FORMAT_1D:
        out->diversity = false;
        return cell->ports > 1 && !dcs_dci_get(layout, grant->payload, DCS_FIELD_PMI_CONFIRM) &&
               codebook_vector(cell->ports, field, out->weights);
    default:
        return false;
    }
}

/* One OFDM symbol: matched = snr x sqrt(2), as dcs_combine gives it. */
typedef struct {
    float matched[2 * DCS_MAX_SUBCARRIERS];
    float snr[2 * DCS_MAX_SUBCARRIERS];
} combined_row;

static void combine_row(dcs_grid *grid, const dcs_precoder *precoder, int symbol, combined_row *row)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    const int ports = info->config->cell.ports, count = 12 * info->config->cell.n_prb;
    memset(row, 0, sizeof *row);
    for (int antenna = 0; antenna < info->antennas; antenna++) {
        dcs_cf channels[DCS_MAX_PORTS][DCS_MAX_SUBCARRIERS], precoded[DCS_MAX_SUBCARRIERS] = {0};
        float weight[DCS_MAX_SUBCARRIERS];
        dcs_elements elements = {.received = dcs_grid_symbol(grid, antenna, symbol),
                                 .weight = weight};
        for (int port = 0; port < ports; port++) {
            dcs_grid_channel(grid, antenna, port, symbol, channels[port]);
            elements.channel[port] = precoder->diversity ? channels[port] : precoded;
            for (int k = 0; k < count && !precoder->diversity; k++)
                precoded[k] += precoder->weights[port] * channels[port][k];
        }
        const float *noise = dcs_grid_noise(grid, antenna);
        for (int k = 0; k < count; k++)
            weight[k] = 1 / noise[k / 12];
        dcs_combine(precoder->diversity ? ports : 1, &elements, count, row->matched, row->snr);
    }
}

/* The PRBs of the symbol that carry nothing but the grant's data. */
static int list_prbs(const dcs_grid_info *info, const dcs_dci_record *grant, int symbol,
                     int prbs[DCS_MAX_PRB])
{
    const dcs_cell *cell = &info->config->cell;
    const int per_slot = dcs_symbols_per_slot(cell);
    const bool centre_taken =
        (info->subframe == 0 && symbol >= per_slot && symbol < per_slot + PBCH_SYMBOLS) ||
        symbol == dcs_pss_symbol(cell, info->subframe) ||
        symbol == dcs_sss_symbol(cell, info->subframe);
    int count = 0;
    for (int prb = 0; prb < cell->n_prb && !dcs_crs_mask(cell, symbol); prb++) {
        const int from_centre = 12 * prb + 6 - 6 * cell->n_prb;
        const bool central =
            from_centre * from_centre <= CENTRE_SUBCARRIERS * CENTRE_SUBCARRIERS / 4;
        if (dcs_bitset_has(grant->prb[symbol / per_slot], prb) && !(central && centre_taken))
            prbs[count++] = prb;
    }
    return count;
}

static void take_symbols(const combined_row *row, const int *prbs, int n_prbs, float least_snr,
                         dcs_pdsch_symbols *out)
{
    float best = 0;
    for (int i = 0; i < n_prbs; i++)
        best = dcs_maxf(best, row->snr[24 * prbs[i] + 12]);
    least_snr = dcs_maxf(least_snr, DCS_CONSTELLATION_SNR_RANGE * best);
    for (int i = 0; i < n_prbs && out->count < DCS_CONSTELLATION_ENOUGH_SYMBOLS; i++)
        for (int k = 12 * prbs[i]; k < 12 * prbs[i] + 12; k++) {
            const float snr = row->snr[2 * k];
            if (!(snr >= least_snr))
                continue;
            out->values[out->count++] =
                dcs_complex(row->matched[2 * k], row->matched[2 * k + 1]) / (sqrtf(2) * snr);
            out->noise += 1 / snr;
        }
}

/* Symbols with reference signals have another power (TS 36.213 5.2), and are left out. In the
 * others a PRB has 12 elements, so that transmit diversity's groups of four start with each PRB. */
void dcs_pdsch_equalise(dcs_grid *grid, const dcs_dci_record *grant, const dcs_precoder *precoder,
                        float least_snr, dcs_pdsch_symbols *out)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    out->count = 0;
    out->noise = 0;
    int rows = 0;
    for (int symbol = dcs_control_symbols(&info->config->cell, info->cfi);
         symbol < info->n_symbols && rows < DCS_CONSTELLATION_MOST_ROWS &&
         out->count < DCS_CONSTELLATION_ENOUGH_SYMBOLS;
         symbol++) {
        int prbs[DCS_MAX_PRB];
        const int n_prbs = list_prbs(info, grant, symbol, prbs);
        if (n_prbs == 0)
            continue;
        combined_row row;
        combine_row(grid, precoder, symbol, &row);
        take_symbols(&row, prbs, n_prbs, least_snr, out);
        if (out->count < ++rows * DCS_CONSTELLATION_LEAST_SYMBOLS / DCS_CONSTELLATION_MOST_ROWS)
            break;
    }
    out->noise /= (float)dcs_max(out->count, 1);
}
