/* Prints the DCIs of cs16 samples on standard input: decode_file RATE_HZ < cell.cs16 */
#include <dciscope/dciscope.h>
#include <stdio.h>
#include <stdlib.h>

static void print(void *out, const dcs_record *record)
{
    if (record->type == DCS_RECORD_DCI)
        fprintf(out, "%.3f s: RNTI %d, %d bits\n", record->time, record->dci.rnti,
                record->dci.bits);
}

int main(int argc, char **argv)
{
    static int16_t samples[1 << 16][2];
    dcs_config *config = dcs_config_create(NULL);
    dcs_config_set(config, DCS_SET_RATE_HZ, argc > 1 ? strtod(argv[1], NULL) : 0);
    dcs_config_set(config, DCS_SET_FORMAT, DCS_CS16);
    dcs_config_set(config, DCS_SET_CELLS, DCS_MAX_CELLS);

    dcs_receiver *receiver = NULL;
    int error = dcs_receiver_open(&receiver, config, print, stdout);
    const char *why = config ? dcs_config_check(config) : NULL;
    dcs_config_destroy(config);
    if (error) {
        fprintf(stderr, "decode_file: %s\n", why ? why : "out of memory");
        return 2;
    }
    for (size_t n; !error && (n = fread(samples, sizeof samples[0], 1 << 16, stdin)) > 0;)
        error = dcs_receiver_push(receiver, samples, n);
    error = error || dcs_receiver_finish(receiver) || ferror(stdin);
    dcs_receiver_destroy(receiver);
    return error;
}
