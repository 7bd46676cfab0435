/* The simulator's settings: defaults and limits. */
#include "sim/sim.h"

#include <math.h>

#include "decoder/lte/control_region.h"
#include "decoder/lte/search_space.h"
#include "sim/broadcast/blocks.h"
#include "sim/epdcch/subframe.h"

#define ALL_MODES 0x7feU
#define MULTI_PORT_MODES 0x7cU /* 2 to 6 */

dcs_sim_settings dcs_sim_settings_default(void)
{
    return (dcs_sim_settings){
        .config = {.cell = {.pci = 212, .n_prb = 50, .ports = 2, .phich_ng = DCS_PHICH_NG_ONE},
                   .tdd_config = 1,
                   .special_config = 7},
        .system_information = true,
        .traffic = {.users = 14,
                    .arrivals_per_s = 4,
                    .pages_per_s = 15,
                    .load = 0.5,
                    .features = DCS_SIM_DISTRIBUTED | DCS_SIM_ORDERS,
                    .power_spread_db = 2},
        .epdcch = {.share = 0.5, .csi_rs_ports = 2, .csi_rs_id = DCS_UNKNOWN},
        .channel = {.antennas = 1, .snr_db = 25, .level_dbfs = -18},
        .seed = 1};
}

double dcs_sim_rate_hz(const dcs_sim_settings *settings)
{
    double given = settings->channel.rate_hz;
    return given != 0 ? given : dcs_standard_rate_hz(settings->config.cell.n_prb);
}

/* False for NaN. */
static bool within(double value, double low, double high)
{
    return value >= low && value <= high;
}

static const char *check_cell(const dcs_cell_config *config)
{
    const dcs_cell *cell = &config->cell;
    if (!within(cell->pci, 0, 503))
        return "a PCI is from 0 to 503";
    if (!dcs_n_prb_valid(cell->n_prb) || (config->n_prb_ul && !dcs_n_prb_valid(config->n_prb_ul)))
        return "a cell has 6, 15, 25, 50, 75 or 100 PRBs";
    if (cell->ports != 1 && cell->ports != 2 && cell->ports != 4)
        return "a cell has 1, 2 or 4 antenna ports";
    if ((unsigned)cell->phich_ng > DCS_PHICH_NG_TWO || (unsigned)cell->duplex > DCS_TDD)
        return "the PHICH resource is 1/6, 1/2, 1 or 2, and the duplex mode FDD or TDD";
    if (cell->duplex == DCS_FDD)
        return NULL;
    if (!within(config->tdd_config, 0, DCS_TDD_CONFIGS - 1))
        return "a TDD configuration is from 0 to 6";
    if (!within(config->special_config, 0, dcs_special_configs(cell) - 1))
        return "a special subframe configuration is from 0 to 10, or to 7 with the extended prefix";
    if (config->n_prb_ul && config->n_prb_ul != cell->n_prb)
        return "a TDD cell's uplink is as wide as its downlink";
    dcs_control_shape shape = dcs_control_shape_of(config, 0, false, 3);
    if (shape.phich_symbols == 1 && 3 * shape.phich_units > 2 * cell->n_prb - 4)
        return "the PHICH does not fit this cell: give it a smaller resource";
    return NULL;
}

static const char *check_broadcast(const dcs_sim_settings *settings)
{
    dcs_cell_config config = settings->config;
    if (!within(settings->first_sfn, 0, 1023))
        return "an SFN is from 0 to 1023";
    if (config.pusch.known &&
        !(within(config.pusch.n_sb, 1, 4) && within(config.pusch.offset, 0, 98)))
        return "uplink hopping has 1 to 4 sub-bands, and an offset from 0 to 98";
    bool tdd = config.cell.duplex == DCS_TDD;
    unsigned allowed = tdd ? 0x398 : 0x1ce;
    for (int subframe = 0; subframe < 10; subframe++)
        if (dcs_subframe_kind_of(&config, subframe) != DCS_SUBFRAME_DOWNLINK)
            allowed &= ~(1U << subframe);
    for (int frame = 0; frame < DCS_COUNT(config.mbsfn); frame++)
        if (config.mbsfn[frame] & ~allowed)
            return tdd ? "MBSFN subframes are downlink ones among 3, 4, 7, 8 and 9"
                       : "MBSFN subframes are among 1, 2, 3, 6, 7 and 8";
    uint8_t bytes[DCS_MAX_BLOCK_BYTES];
    config.n_prb_ul = config.cell.n_prb;
    config.pusch = (dcs_pusch_config){.known = true, .n_sb = 1};
    if (dcs_pack_sib2(&config, bytes) < 0)
        return "SIB2 cannot express these MBSFN subframes: give a simpler pattern";
    return NULL;
}

static const char *check_traffic(const dcs_sim_traffic *traffic, int ports)
{
    if (!within(traffic->users, 0, DCS_SIM_MAX_USERS))
        return "there can be up to 200 users";
    if (!within(traffic->arrivals_per_s, 0, 100) || !within(traffic->pages_per_s, 0, 100))
        return "there can be up to 100 arrivals and 100 pages a second";
    if (!within(traffic->load, 0, 1))
        return "the load is from 0 to 1";
    if (traffic->modes & ~ALL_MODES)
        return "a transmission mode is from 1 to 10";
    if (ports == 1 && (traffic->modes & MULTI_PORT_MODES))
        return "transmission modes 2 to 6 need 2 or 4 antenna ports";
    if (traffic->features & ~(unsigned)DCS_SIM_ALL_FEATURES)
        return "a feature is unknown";
    if (!within(traffic->cfi, 0, 3))
        return "a CFI is 1, 2 or 3";
    if (!within(traffic->level, 0, 32) || (traffic->level & (traffic->level - 1)))
        return "an aggregation level is 1, 2, 4 or 8, and on EPDCCH also 16 or 32";
    if (!within(traffic->power_spread_db, 0, 20))
        return "the spread of the users' powers is from 0 to 20 dB";
    if (traffic->rnti && !within(traffic->rnti, DCS_MAX_RA_RNTI + 1, DCS_MAX_C_RNTI))
        return "a user's RNTI is from 61 to 65523";
    if ((traffic->rnti && !traffic->users) || (traffic->steady && !traffic->rnti))
        return "a steady user needs an RNTI, and an RNTI needs at least one user";
    return NULL;
}

static const char *check_channel(const dcs_sim_channel_settings *channel)
{
    if (channel->rate_hz != 0 && !within(channel->rate_hz, DCS_MIN_RATE_HZ, DCS_MAX_RATE_HZ))
        return "the sample rate must be from 1.2 to 125 million samples a second";
    if (!within(channel->antennas, 1, DCS_MAX_CHANNELS))
        return "there can be 1 or 2 receive antennas";
    if (!within(channel->snr_db, -100, INFINITY))
        return "the SNR must be -100 dB or more";
    if ((unsigned)channel->fading > DCS_SIM_ETU || (unsigned)channel->correlation > DCS_SIM_HIGH)
        return "the fading is AWGN, EPA, EVA or ETU, and the correlation low, medium or high";
    if (!within(channel->doppler_hz, 0, 2000))
        return "the Doppler frequency is from 0 to 2000 Hz";
    if (!within(channel->cfo_hz, -500e3, 500e3))
        return "the carrier offset must be within 500 kHz";
    if (!within(channel->clock_ppm, -1000, 1000))
        return "the clock error must be within 1000 ppm";
    if (!within(channel->dc, -100, 100))
        return "the DC offset can be up to 100 times the level";
    if (!within(channel->level_dbfs, -200, 200))
        return "the level must be from -200 to 200 dBFS";
    if (!within(channel->skip_s, 0, 1))
        return "from 0 to 1000 ms can be left off the start";
    return NULL;
}

const char *dcs_sim_settings_check(const dcs_sim_settings *settings)
{
    const char *fault = check_cell(&settings->config);
    if (!fault)
        fault = check_broadcast(settings);
    if (!fault)
        fault = check_traffic(&settings->traffic, settings->config.cell.ports);
    if (!fault)
        fault = dcs_sim_epdcch_check(settings);
    if (!fault)
        fault = check_channel(&settings->channel);
    if (!fault && !within(settings->control_db, -20, 20))
        fault = "the channels' power must be within 20 dB of the reference signals'";
    return fault;
}
