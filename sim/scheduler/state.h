/* What the scheduler's files share. */
#ifndef DCS_SIM_SCHEDULER_STATE_H
#define DCS_SIM_SCHEDULER_STATE_H

#include "decoder/dci/grant.h"
#include "decoder/traffic/harq/pusch.h"
#include "sim/random.h"
#include "sim/scheduler/scheduler.h"

#define DCS_SIM_USER_SLOTS (DCS_SIM_MAX_USERS + 56) /* with room for short sessions */
#define DCS_SIM_PROCESSES 8
#define DCS_SIM_CARRIERS 2      /* this one, and one that it schedules by the carrier indicator */
#define DCS_SIM_UPLINK_AHEAD 32 /* subframes: further than any bundle reaches */
#define DCS_SIM_MAX_UNANSWERED 512
#define DCS_SIM_BLOCK_ERRORS 0.1 /* what link adaptation aims at */

/* A HARQ process's last transmission. */
typedef struct {
    dcs_transport_block blocks[2];
    bool failed[2];
    int layers[2]; /* of each block; 0 if it was disabled */
    bool fallback; /* its MCS is format 1A's */
    int n_prbs;
    int tries;
    int64_t tti;
} dcs_sim_process;

typedef struct {
    int rnti;
    bool active;
    bool uplink;
    int64_t since;
    int64_t change_at;
    dcs_pusch first; /* the activation's own transmission, on either link */
} dcs_sim_sps;

typedef struct {
    int rnti; /* 0: the slot is free */
    /* What signalling sets up. Until `configured_at` a user has only plain formats 0 and 1A. */
    int mode;
    unsigned features;
    unsigned options;
    dcs_size_tables downlink_tables;
    dcs_mcs_table uplink_table;
    dcs_channel channel;
    bool second_gap;
    dcs_sim_sps sps;
    /* Its signal. */
    double quality; /* from 0 at the cell's edge to 1 */
    float amplitude;
    /* Its life and traffic. */
    bool resident; /* false: here for a short session */
    bool heavy;
    bool in_burst;
    int64_t starts_at;
    int64_t configured_at;
    int64_t leaves_at;
    bool wants_downlink;
    bool wants_uplink;
    int next_process;
    dcs_sim_process downlink[DCS_SIM_CARRIERS][DCS_SIM_PROCESSES];
    dcs_sim_process uplink[DCS_SIM_PROCESSES];
} dcs_sim_user;

/* An uplink transmission that waits for its PHICH. */
typedef struct {
    dcs_pusch pusch;
    dcs_phich_address address;
    dcs_sim_user *user;
    dcs_sim_process *process; /* NULL: it never fails */
} dcs_sim_unanswered;

struct dcs_scheduler {
    const dcs_sim_settings *settings;
    const dcs_cell_config *config;
    dcs_random random;
    dcs_control_map maps[10][2][3]; /* by subframe, MBSFN and CFI */
    dcs_sim_plan plan;
    dcs_bitset taken[2];                     /* this subframe's PRBs, by slot */
    dcs_bitset uplink[DCS_SIM_UPLINK_AHEAD]; /* PRBs granted in either slot, by TTI */
    int n_unanswered;
    dcs_sim_unanswered unanswered[DCS_SIM_MAX_UNANSWERED];
    int next_rnti;
    int tpc_rntis[2];
    bool compact_broadcast; /* format 1C, not 1A */
    /* Preambles that wait for their response. */
    int n_preambles;
    int64_t preamble_tti;
    int departed; /* residents not yet replaced */
    bool page_waiting;
    dcs_sim_user users[DCS_SIM_USER_SLOTS];
};

/* A DCI that has its place, and whose fields are being written. */
typedef struct {
    dcs_dci_record *record; /* NULL: there was no room */
    dcs_dci_layout layout;
} dcs_sim_draft;

/* Returns the value, or DCS_UNKNOWN if the format has no such field. */
static inline int dcs_sim_put(dcs_sim_draft *draft, dcs_field field, int value)
{
    dcs_dci_put(&draft->layout, &draft->record->payload, field, (uint64_t)value);
    return dcs_dci_has(&draft->layout, field) ? value : DCS_UNKNOWN;
}

static inline bool dcs_sim_configured(const dcs_scheduler *s, const dcs_sim_user *user)
{
    return s->plan.tti >= user->configured_at;
}

/* Whether the user has this DCS_SIM_* feature by now. */
static inline bool dcs_sim_uses(const dcs_scheduler *s, const dcs_sim_user *user, unsigned feature)
{
    return (user->features & feature) && dcs_sim_configured(s, user);
}

/* Mostly "no change". */
static inline int dcs_sim_pick_tpc(dcs_scheduler *s)
{
    return dcs_random_chance(&s->random, 0.8) ? 1 : dcs_random_below(&s->random, 4);
}

/* users.c */

void dcs_sim_populate(dcs_scheduler *s);
int dcs_sim_new_rnti(dcs_scheduler *s);

/* A user who has just made a random access, or NULL if the cell is full. */
dcs_sim_user *dcs_sim_admit(dcs_scheduler *s);

/* Lets users leave, and decides who has something to send. */
void dcs_sim_live(dcs_scheduler *s);

/* The downlink format of the user's transmission mode. */
dcs_format dcs_sim_own_format(const dcs_sim_user *user);

/* An MCS or a size index from 1 to `highest` that suits the user's signal. */
int dcs_sim_pick_mcs(dcs_scheduler *s, const dcs_sim_user *user, int highest);

/* placement.c: each adds a DCI to the plan, in free CCEs of the search space. */

dcs_sim_draft dcs_sim_place_common(dcs_scheduler *s, int rnti, dcs_rnti_type type,
                                   dcs_format format);

/* A user's format 0 or 1A in the common space, and so without its options. */
dcs_sim_draft dcs_sim_place_fallback(dcs_scheduler *s, const dcs_sim_user *user, dcs_format format);

/* Formats 0 and 1A fall back on the common space, unless `own_space` forbids it. */
dcs_sim_draft dcs_sim_place_user(dcs_scheduler *s, const dcs_sim_user *user, dcs_format format,
                                 int carrier, bool own_space);

/* The CCEs that the user's signal calls for. */
int dcs_sim_level(const dcs_scheduler *s, const dcs_sim_user *user);

/* resources.c */

typedef struct {
    dcs_alloc alloc; /* DCS_ALLOC_NONE: nothing is free */
    int field;       /* a bitmap, or a RIV without the gap's bit */
    bool second_gap;
    dcs_bitset prb[2];
} dcs_sim_resources;

/* The longest free run found among n, of at most `wanted`. */
dcs_rb_range dcs_sim_free_range(dcs_random *random, dcs_bitset taken, int n, int wanted);

/* About `wanted` downlink PRBs outside `taken`, as the format can name them. */
dcs_sim_resources dcs_sim_find_resources(dcs_scheduler *s, const dcs_bitset taken[2],
                                         dcs_format format, dcs_alloc alloc, bool second_gap,
                                         int wanted);

/* Writes them in the DCI and, unless they are another carrier's, marks them as taken. */
void dcs_sim_grant_resources(dcs_scheduler *s, dcs_sim_draft *draft,
                             const dcs_sim_resources *resources);

/* Whether this subframe has a PDSCH. */
bool dcs_sim_has_pdsch(const dcs_scheduler *s);

/* downlink.c and uplink.c. `share` is how many PRBs a user with much to send may have. */

void dcs_sim_schedule_downlink(dcs_scheduler *s, dcs_sim_user *user, int share);
void dcs_sim_schedule_uplink(dcs_scheduler *s, dcs_sim_user *user, int share);

/* How many subframes ahead a grant sent now would be, or DCS_UNKNOWN if none can be sent. In TDD
 * configuration 0, `index` is the UL index that says so. */
int dcs_sim_uplink_delay(dcs_scheduler *s, int *index);

/* Writes that index, or the DAI that other configurations have in its place. */
void dcs_sim_put_uplink_index(dcs_scheduler *s, dcs_sim_draft *draft, int index);

/* The uplink PRBs taken this many subframes from now, PUCCH's included. */
dcs_bitset dcs_sim_uplink_taken(const dcs_scheduler *s, int delay);
void dcs_sim_take_uplink(dcs_scheduler *s, int delay, dcs_bitset prbs);

/* The process sends its block once more, and may fail again. */
void dcs_sim_count_try(dcs_scheduler *s, dcs_sim_process *process);

/* harq.c */

/* Adds a transmission without a DCI to the truth. */
void dcs_sim_note_implicit(dcs_scheduler *s, const dcs_implicit_record *record);

/* Whether its PRBs are free, in every subframe of a bundle. */
bool dcs_sim_pusch_fits(const dcs_scheduler *s, dcs_pusch pusch);

/* Takes its PRBs, adds what has no DCI to the truth, and has it answered. */
void dcs_sim_send_pusch(dcs_scheduler *s, dcs_pusch pusch, dcs_sim_user *user,
                        dcs_sim_process *process);
void dcs_sim_expect_msg3(dcs_scheduler *s, const dcs_user_record *access);

/* Sets this subframe's PHICH. Call before any uplink grant is made. */
void dcs_sim_answer_uplink(dcs_scheduler *s);

/* common.c: system information, random access and paging. */

/* Returns how many DCIs of the common space are due. */
int dcs_sim_common_arrivals(dcs_scheduler *s);
void dcs_sim_schedule_common(dcs_scheduler *s);

/* commands.c: DCIs that carry no ordinary grant. */

void dcs_sim_schedule_tpc(dcs_scheduler *s);
void dcs_sim_schedule_order(dcs_scheduler *s, const dcs_sim_user *user);
void dcs_sim_schedule_sps(dcs_scheduler *s, dcs_sim_user *user);

#endif
