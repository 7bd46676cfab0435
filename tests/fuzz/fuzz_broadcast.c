/* Any bytes as SIB1, as an SI message and as a random-access response, and then what is done with
 * each. */
#include "tests/fuzz/fuzz.h"

#include <string.h>

#include "decoder/broadcast/si_plan.h"
#include "decoder/dci/grant.h"
#include "decoder/lte/search_space.h"

static void check_sib1(input in, int sfn, int subframe)
{
    dcs_sib1 sib1;
    if (!dcs_parse_sib1(in.data, (int)in.size, &sib1))
        return;
    const dcs_sib1_record *record = &sib1.record;
    REQUIRE(record->n_plmns >= 1 && record->n_plmns <= DCS_MAX_PLMNS);
    for (int i = 0; i < record->n_plmns; i++) {
        size_t length = strspn(record->plmns[i], "0123456789-");
        REQUIRE((length == 6 || length == 7) && !record->plmns[i][length]);
    }
    REQUIRE(record->band >= 1 && record->band <= 256);
    REQUIRE(record->tdd_config <= 6 && record->special_config <= 9);

    dcs_si_plan plan = {0};
    dcs_si_plan_follow(&plan, &sib1.schedule);
    dcs_si_window window = dcs_si_plan_window(&plan, sfn, subframe);
    REQUIRE(window.message >= 0 && window.message < DCS_SI_MESSAGE_COUNT);
    REQUIRE(window.rv >= DCS_UNKNOWN && window.rv <= 3);
}

static void check_response(input in, const dcs_cell_config *config, int sfn, int subframe)
{
    dcs_random_access accesses[DCS_MAX_RANDOM_ACCESSES];
    int count = dcs_parse_random_accesses(in.data, (int)in.size, accesses);
    REQUIRE(count <= DCS_MAX_RANDOM_ACCESSES);
    for (int i = 0; i < count; i++) {
        dcs_user_record user = {0};
        REQUIRE(accesses[i].rnti > 0 && accesses[i].rnti <= DCS_MAX_C_RNTI);
        dcs_grant_read_rar(config, accesses[i].grant, sfn, subframe, &user);
        REQUIRE(within(user.grant_prb, config->n_prb_ul));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = {data, size};
    dcs_cell_config config = take_cell(&in);
    int sfn = take_below(&in, 1025) - 1;
    int subframe = take_below(&in, 10);
    if (in.size > DCS_MAX_BLOCK_BYTES)
        return 0;

    check_sib1(in, sfn, subframe);
    dcs_sibs sibs;
    dcs_parse_system_information(in.data, (int)in.size, config.cell.duplex, &sibs);
    REQUIRE(sibs.n_sib5 <= DCS_MAX_NEIGHBOUR_FREQUENCIES);
    for (int i = 0; i < sibs.n_sib5; i++)
        REQUIRE(sibs.sib5[i].index == i && dcs_n_prb_valid(sibs.sib5[i].measurement_prbs));
    if (sibs.has_sib2) {
        dcs_sib2_apply(&sibs.sib2, &config);
        REQUIRE(dcs_n_prb_valid(config.n_prb_ul));
        for (int frame = 0; frame < DCS_MBSFN_FRAMES; frame++)
            REQUIRE(!dcs_is_mbsfn(&config, frame, 0) && !dcs_is_mbsfn(&config, frame, 5));
    }
    /* From several starts, so that a response can follow the SIB2 that shapes its grant. */
    for (; in.size > 0; take(&in, 32))
        check_response(in, &config, sfn, subframe);
    return 0;
}
