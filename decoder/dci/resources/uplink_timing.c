/* When a PUSCH is sent, and by which HARQ process (TS 36.213 8.0 and 6.1.1). */
#include "decoder/dci/resources/uplink.h"

int dcs_ul_delay(const dcs_cell_config *config, int subframe, int ul_index)
{
    static const uint8_t table_8_2[7][10] = {
        {4, 6, 0, 0, 0, 4, 6, 0, 0, 0}, {0, 6, 0, 0, 4, 0, 6, 0, 0, 4},
        {0, 0, 0, 4, 0, 0, 0, 0, 4, 0}, {4, 0, 0, 0, 0, 0, 0, 0, 4, 4},
        {0, 0, 0, 0, 0, 0, 0, 0, 4, 4}, {0, 0, 0, 0, 0, 0, 0, 0, 4, 0},
        {7, 7, 0, 0, 0, 7, 7, 0, 0, 5}};
    if (config->cell.duplex == DCS_FDD)
        return 4;
    int delay = config->tdd_config < 0 ? 0 : table_8_2[config->tdd_config][subframe];
    if (delay && config->tdd_config == 0 && !(ul_index & 2))
        delay = ul_index & 1 ? 7 : 0;
    return delay ? delay : DCS_UNKNOWN;
}

/* The processes take the uplink subframes in turn. */
static int64_t uplink_subframes_before(const dcs_cell_config *config, int64_t subframes)
{
    if (config->cell.duplex == DCS_FDD)
        return subframes;
    int64_t count = 0;
    for (int subframe = 0; subframe < 10; subframe++)
        if (dcs_subframe_kind_of(config, subframe) == DCS_SUBFRAME_UPLINK)
            count += subframes / 10 + (subframe < subframes % 10);
    return count;
}

static int process_count(const dcs_cell_config *config)
{
    static const uint8_t table_8_1[7] = {7, 4, 2, 3, 2, 1, 6};
    return config->cell.duplex == DCS_FDD || config->tdd_config < 0 ? 8
                                                                    : table_8_1[config->tdd_config];
}

int dcs_ul_process(const dcs_cell_config *config, int64_t subframes)
{
    return (int)(uplink_subframes_before(config, subframes) % process_count(config));
}

int64_t dcs_ul_round(const dcs_cell_config *config, int64_t subframes)
{
    return uplink_subframes_before(config, subframes) / process_count(config);
}

int dcs_rar_delay(const dcs_cell_config *config, int subframe, bool postponed)
{
    int to_skip = postponed;
    for (int delay = 6; delay < 26; delay++) {
        bool uplink = config->cell.duplex == DCS_FDD ||
                      dcs_subframe_kind_of(config, (subframe + delay) % 10) == DCS_SUBFRAME_UPLINK;
        if (uplink && to_skip-- == 0)
            return delay;
    }
    return 6;
}
