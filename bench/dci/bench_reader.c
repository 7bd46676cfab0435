/* The CPU time of the reader's three calls, on the simulator's traffic in a busy 20 MHz cell. */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "decoder/inference/reader.h"
#include "sim/random.h"
#include "tests/dci/traffic.h"

enum { DCIS = 30000, BATCH = 200, ROUNDS = 9 };
typedef enum { TRUE_DCI, RANDOM_DCI, OBSERVE, READ, CALLS } call;

static double cpu_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

/* Returns the plausibility, if that is the call. */
static float make_call(dcs_reader *reader, call which, const sent_dci *sent, dcs_random *random)
{
    dcs_decoded_dci decoded = sent->decoded;
    dcs_dci_record record;
    if (which == RANDOM_DCI) {
        decoded.payload = dcs_random_bits(random) & ~(UINT64_MAX >> decoded.bits);
        decoded.rnti = dcs_random_between(random, 1, DCS_MAX_C_RNTI);
    }
    if (which == OBSERVE)
        dcs_reader_observe(reader, &decoded, sent->tti);
    else if (which == READ)
        dcs_reader_interpret(reader, &decoded, sent->tti, &record);
    else
        return dcs_reader_plausibility(reader, &decoded);
    return 0;
}

static void run(dcs_reader *reader, const sent_dci *sent, double ns[CALLS], double nats[CALLS])
{
    dcs_random random = {1};
    for (call which = 0; which < CALLS; which++)
        ns[which] = nats[which] = 0;
    for (int first = 0; first < DCIS; first += BATCH)
        for (call which = 0; which < CALLS; which++) {
            double start = cpu_ns();
            for (int i = first; i < first + BATCH; i++)
                nats[which] += make_call(reader, which, &sent[i], &random);
            ns[which] += cpu_ns() - start;
        }
}

int main(void)
{
    static const char *const names[CALLS] = {"plausibility, true DCI", "plausibility, random DCI",
                                             "observe", "read"};
    dcs_sim_settings settings = dcs_sim_settings_default();
    settings.config = dcs_cell_config_default(&(dcs_cell){.n_prb = 100, .ports = 2});
    settings.traffic.users = 120;
    settings.traffic.modes = 1 << 2 | 1 << 3 | 1 << 4;
    sent_dci *sent = schedule_dcis(&settings, DCIS);
    if (!sent)
        return 1;
    double least[CALLS] = {INFINITY, INFINITY, INFINITY, INFINITY};
    double nats[CALLS] = {0};
    for (int round = 0; round < ROUNDS; round++) {
        double ns[CALLS];
        dcs_reader *reader = dcs_reader_create(&settings.config);
        if (!reader)
            break;
        run(reader, sent, ns, nats);
        for (call which = 0; which < CALLS; which++)
            least[which] = fmin(least[which], ns[which]);
        dcs_reader_destroy(reader);
    }
    for (call which = 0; which < CALLS; which++) {
        printf("%-26s %4.0f ns", names[which], least[which] / DCIS);
        if (which < OBSERVE)
            printf("  %+.1f nats on average", nats[which] / DCIS);
        printf("\n");
    }
    free(sent);
    return 0;
}
