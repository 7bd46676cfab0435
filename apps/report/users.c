#include "apps/report/users.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A user as one of its cells knows it. */
typedef struct {
    const log_cell *cell;
    const log_user *user;
} serving_cell;

/* The cells that serve the user together, `c` first. Returns how many. */
static int serving_cells(const log_cell *c, int rnti, serving_cell cells[1 + MAX_SIBLINGS])
{
    int count = 0;
    cells[count++] = (serving_cell){c, &c->users[c->user_numbers[rnti] - 1]};
    for (int i = 0; i < c->n_siblings && cells[0].user->follows_sibling; i++) {
        const log_user *same = log_cell_user(c->siblings[i], rnti);
        if (same && same->follows_sibling)
            cells[count++] = (serving_cell){c->siblings[i], same};
    }
    return count;
}

static bool outranks(serving_cell a, serving_cell b)
{
    const int64_t more = a.user->links[UL].granted.count - b.user->links[UL].granted.count;
    return more ? more > 0 : dcs_profile_compare(&a.cell->profile, &b.cell->profile) < 0;
}

/* Adds the user's other carriers to it. False if its row is another cell's. */
static bool merge_carriers(const log_cell *c, log_user *user)
{
    serving_cell cells[1 + MAX_SIBLINGS];
    const int count = serving_cells(c, user->rnti, cells);
    for (int i = 1; i < count; i++) {
        if (outranks(cells[i], cells[0]))
            return false;
        traffic_merge(user->links, cells[i].user->links);
        user->first_time = fmin(user->first_time, cells[i].user->first_time);
        user->last_time = fmax(user->last_time, cells[i].user->last_time);
    }
    return true;
}

/* "1@-2400:55.2% 2@2400:44.8%" */
static void add_carriers(table_row *row, const log_cell *c, const log_user *user)
{
    serving_cell cells[1 + MAX_SIBLINGS];
    const int count = serving_cells(c, user->rnti, cells);
    const double total = fmax((double)traffic_bits(user->links), 1);
    char shares[TABLE_MAX_TEXT] = "";
    for (int i = 0; i < count && count > 1; i++) {
        const size_t used = strlen(shares);
        snprintf(shares + used, sizeof shares - used, "%s%d@%d:%.1f%%", i ? " " : "",
                 cells[i].cell->profile.pci, cells[i].cell->profile.offset_khz,
                 100 * (double)traffic_bits(cells[i].user->links) / total);
    }
    table_add(row, "carriers", NULL, count, 0);
    table_add_text(row, "shares", NULL, shares);
}

static void print_user(const log_cell *c, const log_user *user, user_columns columns, table *out)
{
    table_row row;
    row.count = 0;
    table_add_known(&row, "pci", NULL, c->profile.pci);
    table_add(&row, "rnti", NULL, user->rnti, 0);
    table_add(&row, "first_time", NULL, user->first_time, 3);
    table_add(&row, "last_time", NULL, user->last_time, 3);
    add_traffic(&row, user->links);
    add_retransmissions(&row, user->links);
    if (columns == USER_COLUMNS_ALL) {
        table_add(&row, "offset_khz", NULL, c->profile.offset_khz, 0);
        table_add_known(&row, "earfcn", NULL, c->profile.earfcn);
        add_total_traffic(&row, user->links);
        add_total_retransmissions(&row, user->links);
    }
    if (columns == USER_COLUMNS_ALL || (columns == USER_COLUMNS_CARRIERS && c->n_siblings > 0))
        add_carriers(&row, c, user);
    table_print(out, &row);
}

static int busiest_first(const void *left, const void *right)
{
    const log_user *a = left, *b = right;
    int64_t more = traffic_bits(b->links) - traffic_bits(a->links);
    return more > 0 ? 1 : more < 0 ? -1 : a->rnti - b->rnti;
}

int users_print(const log_cell *c, int limit, user_columns columns, table *out)
{
    if (c->n_users == 0)
        return 0;
    log_user *users = malloc((size_t)c->n_users * sizeof *users);
    if (!users)
        return -ENOMEM;
    int n_users = 0;
    for (int i = 0; i < c->n_users; i++) {
        users[n_users] = c->users[i];
        n_users += merge_carriers(c, &users[n_users]);
    }
    qsort(users, (size_t)n_users, sizeof *users, busiest_first);
    for (int i = 0; i < n_users && i < limit; i++)
        print_user(c, &users[i], columns, out);
    free(users);
    return 0;
}
