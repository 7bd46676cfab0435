/* What a cell's records add up to, and the columns that show it. */
#ifndef DCS_APPS_REPORT_TOTALS_H
#define DCS_APPS_REPORT_TOTALS_H

#include "apps/report/table.h"
#include "plugin/records/profile.h"

enum { DL, UL };

typedef struct {
    int64_t count; /* DCIs, or implicit records */
    int64_t blocks;
    int64_t retransmissions;
    int64_t bits; /* of first transmissions */
} transmissions;

/* Users' traffic in one direction. */
typedef struct {
    transmissions granted;
    transmissions implicit;
    int64_t bits_below; /* how far `granted.bits` can be out, where the MCS table is a guess */
    int64_t bits_above;
} traffic;

typedef struct {
    double seconds; /* that the subframes stand for */
    int64_t subframes;
    int64_t dcis;
    int64_t random_accesses;
    int64_t gaps;
    double gap_seconds;
    double prbs[2];
    double implicit_prbs[2];
    double capacity[2];
    double unicast_capacity;
    double cces;
    double cces_unexplained;
    double prb_explained; /* the sum of `n_explained` status records' */
    int64_t n_explained;
    traffic links[2];
} totals;

/* Whether it is a DCI for a C-RNTI, or an implicit transmission. */
bool is_of_user(const dcs_record *record);

/* For a record that is of a user. */
void traffic_add(traffic links[2], const dcs_record *record);
void traffic_merge(traffic links[2], const traffic more[2]);

/* First transmissions both ways, with or without a DCI. */
int64_t traffic_bits(const traffic links[2]);

/* `in_gap`: the record before was a gap too, as a long one has a record for each second. */
void totals_add(totals *t, const dcs_profile *cell, const dcs_record *record, bool in_gap);

/* The columns of what DCIs grant. */
void add_rates(table_row *row, const totals *t, int users, double seconds);
void add_traffic(table_row *row, const traffic links[2]);
void add_retransmissions(table_row *row, const traffic links[2]);

/* The further columns, which count implicit transmissions too, and give ranges. */
void add_total_rates(table_row *row, const totals *t, double seconds);
void add_total_traffic(table_row *row, const traffic links[2]);
void add_total_retransmissions(table_row *row, const traffic links[2]);

#endif
