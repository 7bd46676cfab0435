/* For the comparison with Wireshark. Reads BCCH messages of a 100-PRB FDD cell, 64 bytes each, from
 * standard input; writes them to the capture file named, and prints our reading of each as JSON. */
#include <math.h>
#include <stdio.h>

#include "decoder/broadcast/messages/messages.h"
#include "decoder/lte/search_space.h"
#include "plugin/sink/pcap.h"

static void print_sib1(const dcs_sib1 *sib1)
{
    const dcs_sib1_record *r = &sib1->record;
    printf("{\"tac\":%d,\"eci\":%u,\"band\":%d,\"tdd_config\":%d,\"special_config\":%d,"
           "\"value_tag\":%d,\"window_ms\":%d,\"plmns\":[",
           r->tac, r->eci, r->band, r->tdd_config, r->special_config, sib1->schedule.value_tag,
           sib1->schedule.window_ms);
    for (int i = 0; i < r->n_plmns; i++)
        printf("%s\"%s\"", i ? "," : "", r->plmns[i]);
    printf("],\"periods\":[");
    for (int i = 0; i < sib1->schedule.n_messages; i++)
        printf("%s%d", i ? "," : "", sib1->schedule.period_frames[i]);
    puts("]}");
}

static void print_sib2(const dcs_cell_config *c)
{
    printf("{\"n_prb_ul\":%d,\"n_sb\":%d,\"intra\":%d,\"offset\":%d,\"qam64\":%d,\"mbsfn\":[",
           c->n_prb_ul, c->pusch.n_sb, c->pusch.intra_subframe, c->pusch.offset,
           c->pusch.enable_64qam);
    for (int i = 0; i < DCS_MBSFN_FRAMES; i++)
        printf("%s%d", i ? "," : "", c->mbsfn[i]);
    puts("]}");
}

int main(int argc, char **argv)
{
    dcs_sink *sink;
    dcs_error error;
    if (argc != 2 || dcs_pcap_sink_create(&sink, argv[1], true, &error) < 0)
        return 2;
    uint8_t bytes[64];
    dcs_record record = {.type = DCS_RECORD_BLOCK,
                         .utc = NAN,
                         .block = {DCS_BLOCK_SI, DCS_FDD, 0, 5, DCS_SI_RNTI, bytes, sizeof bytes}};
    while (fread(bytes, sizeof bytes, 1, stdin) == 1 && sink->write(sink, &record, &error) == 0) {
        dcs_sib1 sib1;
        dcs_cell_config config = {.cell.n_prb = 100};
        if (dcs_parse_sib1(bytes, sizeof bytes, &sib1))
            print_sib1(&sib1);
        else if (dcs_parse_sib2(bytes, sizeof bytes, &config))
            print_sib2(&config);
        else
            puts("null");
    }
    return sink->close(sink, &error) < 0;
}
