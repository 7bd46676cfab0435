/* dciscope explain space: where an RNTI's DCIs can be, on PDCCH or EPDCCH. */
#include <stdio.h>

#include "apps/common/options.h"
#include "apps/common/process.h"
#include "apps/explain/explain.h"
#include "decoder/epdcch/rules/candidates.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/control_region.h"
#include "decoder/lte/search_space.h"

static void print_places(const int *first, int count)
{
    for (int i = 0; i < count; i++)
        printf(" %d", first[i]);
    printf(count ? "\n" : " none\n");
}

static int count_cces(const explain_request *request, int subframe)
{
    if (request->n_cce != DCS_UNKNOWN)
        return request->n_cce;
    dcs_control_map map;
    dcs_control_map_build(&request->config.cell,
                          dcs_control_shape_of(&request->config, subframe, false, request->cfi),
                          &map);
    return map.n_cce;
}

static void print_pdcch(const explain_request *request, int subframe)
{
    int n_cce = count_cces(request, subframe);
    int first[DCS_MAX_PDCCH_CANDIDATES];
    printf("%d CCEs", n_cce);
    if (request->rnti <= DCS_MAX_C_RNTI)
        printf(", Y = %u", dcs_search_hash(request->rnti, subframe, 0));
    printf("\n");
    for (int level = 1; level <= 8 && request->rnti <= DCS_MAX_C_RNTI; level *= 2) {
        printf("  own     level %d:", level);
        print_places(first, dcs_pdcch_candidates(request->rnti, subframe, n_cce, level,
                                                 request->carrier, first));
    }
    for (int level = 4; level <= 8; level *= 2) {
        int count = 0;
        for (int cce = 0; cce + level <= n_cce && dcs_in_common_space(level, cce); cce += level)
            first[count++] = cce;
        printf("  common  level %d:", level);
        print_places(first, count);
    }
}

static void print_candidates(const explain_request *request, int subframe,
                             const dcs_pair_shape *shape, const dcs_epdcch_space *space)
{
    dcs_bitset blocked = dcs_epdcch_blocked_prbs(&request->config.cell, subframe);
    for (int level = 1; level <= DCS_MAX_ECCE; level *= 2) {
        int first[DCS_MAX_EPDCCH_CANDIDATES];
        int count =
            dcs_epdcch_candidates(space, request->rnti, subframe, level, request->carrier, first);
        for (int m = 0; m < count; m++) {
            dcs_bitset prbs = dcs_epdcch_prbs(shape, space->set, level, first[m]);
            printf("    level %2d  ECCE %2d  ", level, first[m]);
            if (space->set->distributed)
                printf("ports 107,%d  PRBs ", 107 + dcs_epdcch_second_port(shape));
            else
                printf("port %d  PRBs ",
                       107 + dcs_epdcch_localized_port(shape, level, first[m], request->rnti));
            explain_print_prbs(prbs);
            printf(dcs_bitset_overlaps(prbs, blocked)
                       ? "  (not used: PBCH or synchronisation signals)\n"
                       : "\n");
        }
    }
}

static void print_epdcch(const explain_request *request, int subframe)
{
    const dcs_cell *cell = &request->config.cell;
    dcs_pair_shape shape;
    if (!dcs_pair_shape_of(&request->config, subframe, &shape)) {
        printf("too short for EPDCCH\n");
        return;
    }
    dcs_epdcch_layout layout;
    int start =
        request->start_symbol > 0 ? request->start_symbol : dcs_control_symbols(cell, request->cfi);
    dcs_epdcch_layout_build(cell, &shape, false, start, 0, &layout);
    printf("from symbol %d, %d elements in a PRB pair\n", start, layout.n_elements);

    int cases[2] = {dcs_epdcch_case(&layout, cell->n_prb, false),
                    dcs_epdcch_case(&layout, cell->n_prb, true)};
    bool alike = cases[0] == cases[1];
    const dcs_epdcch_set *sets = request->epdcch.epdcch_sets;
    int n_sets = request->epdcch.n_epdcch_sets;
    for (int number = 0; number < n_sets; number++)
        for (int large = 0; large < 2 - alike; large++) {
            dcs_epdcch_space space = {&sets[number], n_sets == 2 ? &sets[1 - number] : NULL, number,
                                      cases[large]};
            printf("  set %d, Y = %u, case %d: %s\n", number,
                   dcs_search_hash(request->rnti, subframe, number), cases[large],
                   alike   ? "every format"
                   : large ? "formats 2 to 2D"
                           : "formats 0, 1, 1A, 1B, 1D and 4");
            print_candidates(request, subframe, &shape, &space);
        }
}

static int check(const explain_request *request)
{
    if (request->rnti == DCS_UNKNOWN)
        return usage_error("explain", "a search space belongs to an RNTI: give --rnti N");
    if (request->channel == DCS_EPDCCH && !request->epdcch.n_epdcch_sets)
        return usage_error("explain", "give the set, as in --epdcch distributed:3,17,31,45:37");
    for (int i = 0; i < request->epdcch.n_epdcch_sets; i++) {
        const dcs_epdcch_set *set = &request->epdcch.epdcch_sets[i];
        if (set->prbs[set->n_prbs - 1] >= request->config.cell.n_prb)
            return usage_error("explain", "EPDCCH set %d has PRB %d, but the cell's are 0 to %d", i,
                               set->prbs[set->n_prbs - 1], request->config.cell.n_prb - 1);
        if (request->rnti > DCS_MAX_C_RNTI)
            return usage_error("explain", "EPDCCH has no common search space: give a user's RNTI");
    }
    return STATUS_DONE;
}

int explain_space(const explain_request *request)
{
    int status = check(request);
    if (status != STATUS_DONE)
        return status;
    printf("RNTI %d (0x%04x): where each candidate starts\n", request->rnti, request->rnti);
    for (int subframe = 0; subframe < 10; subframe++) {
        if ((request->subframe != DCS_UNKNOWN && subframe != request->subframe) ||
            dcs_subframe_kind_of(&request->config, subframe) == DCS_SUBFRAME_UPLINK)
            continue;
        printf("\nsubframe %d: ", subframe);
        if (request->n_cce == DCS_UNKNOWN &&
            !dcs_cfi_allowed(&request->config, subframe, false, request->cfi))
            printf("cannot have CFI %d\n", request->cfi);
        else if (request->epdcch.n_epdcch_sets)
            print_epdcch(request, subframe);
        else
            print_pdcch(request, subframe);
    }
    return STATUS_DONE;
}
