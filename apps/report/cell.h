/* One cell of a log, with its users. */
#ifndef DCS_APPS_REPORT_CELL_H
#define DCS_APPS_REPORT_CELL_H

#include "apps/report/totals.h"
#include "plugin/records/rnti_count.h"

/* As many carriers as a user can aggregate. */
#define MAX_SIBLINGS 31

typedef struct {
    int rnti;
    /* It had a DCI here just after one on another carrier of the eNodeB. */
    bool follows_sibling;
    double first_time; /* of a DCI */
    double last_time;
    traffic links[2];
} log_user;

typedef struct log_cell log_cell;

struct log_cell {
    dcs_profile profile;
    double first_time; /* of a DCI */
    double last_time;
    bool in_gap;
    bool keeps_recent; /* for rows by time */
    double interval_index;
    totals whole;
    totals recent;
    dcs_rnti_count whole_rntis;
    dcs_rnti_count recent_rntis;

    int n_siblings;
    log_cell *siblings[MAX_SIBLINGS]; /* the eNodeB's cells on other carriers */

    int n_users;
    int user_room;
    log_user *users;
    int user_numbers[UINT16_MAX + 1]; /* by RNTI: its index plus one */
};

/* For the cell that the record is of. NULL if memory runs out. */
log_cell *log_cell_create(const dcs_record *record);
void log_cell_destroy(log_cell *c);

/* Returns 0 or -ENOMEM. */
int log_cell_add(log_cell *c, const dcs_record *record);

/* NULL if it has none of that RNTI. */
static inline log_user *log_cell_user(const log_cell *c, int rnti)
{
    return c->user_numbers[rnti] ? &c->users[c->user_numbers[rnti] - 1] : NULL;
}

#endif
