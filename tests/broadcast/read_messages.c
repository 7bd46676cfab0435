/* For the comparison with Wireshark. Reads BCCH messages of a 100-PRB FDD cell, 277 bytes each,
 * from standard input; writes them to the capture file named, and prints our reading of each as
 * JSON. */
#include <math.h>
#include <stdio.h>

#include "decoder/broadcast/messages/messages.h"
#include "decoder/lte/search_space.h"
#include "plugin/sink/json_system_information.h"
#include "plugin/sink/pcap.h"

enum { JSON_CHARACTERS = 2000 };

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
    char text[JSON_CHARACTERS];
    char *end = dcs_json_further_networks(text, r->further_networks, r->n_further_networks);
    end = dcs_json_further_bands(end, &r->further_bands);
    printf("]%.*s}\n", (int)(end - text), text);
}

/* `text` has a comma before its first field. */
static void print_object(const char *text, const char *end, int *count)
{
    printf("%s{%.*s}", (*count)++ ? "," : "", (int)(end - text - 1), text + 1);
}

static void print_other_sibs(const uint8_t bytes[DCS_MAX_BLOCK_BYTES])
{
    dcs_sibs sibs;
    dcs_cell_config config = {0};
    char text[JSON_CHARACTERS];
    int count = 0;
    dcs_parse_system_information(bytes, DCS_MAX_BLOCK_BYTES, DCS_FDD, &sibs);
    printf("{\"sibs\":[");
    if (sibs.has_sib2) {
        dcs_sib2_apply(&sibs.sib2, &config);
        print_object(text, dcs_json_sib2(text, &sibs.sib2), &count);
    }
    if (sibs.has_sib3)
        print_object(text, dcs_json_sib3(text, &sibs.sib3), &count);
    if (sibs.has_sib4)
        print_object(text, dcs_json_sib4(text, &sibs.sib4), &count);
    for (int i = 0; i < sibs.n_sib5; i++)
        print_object(text, dcs_json_sib5(text, &sibs.sib5[i]), &count);
    printf("],\"mbsfn\":[");
    for (int i = 0; i < DCS_MBSFN_FRAMES; i++)
        printf("%s%d", i ? "," : "", config.mbsfn[i]);
    puts("]}");
}

int main(int argc, char **argv)
{
    dcs_sink *sink;
    dcs_error error;
    if (argc != 2 || dcs_pcap_sink_create(&sink, argv[1], true, &error) < 0)
        return 2;
    uint8_t bytes[DCS_MAX_BLOCK_BYTES];
    dcs_record record = {.type = DCS_RECORD_BLOCK,
                         .utc = NAN,
                         .block = {DCS_BLOCK_SI, DCS_FDD, 0, 5, DCS_SI_RNTI, bytes, sizeof bytes}};
    while (fread(bytes, sizeof bytes, 1, stdin) == 1 && sink->write(sink, &record, &error) == 0) {
        dcs_sib1 sib1;
        if (dcs_parse_sib1(bytes, sizeof bytes, &sib1))
            print_sib1(&sib1);
        else
            print_other_sibs(bytes);
    }
    return sink->close(sink, &error) < 0;
}
