/* Runs a fuzz target without libFuzzer, on a fixed series of random inputs. Usage: TARGET RUNS */
#include "tests/fuzz/fuzz.h"

#include "sim/random.h"

int main(int argc, char **argv)
{
    dcs_random random = {1};
    for (long runs = argc > 1 ? strtol(argv[1], NULL, 10) : 1000; runs > 0; runs--) {
        /* Of the exact size, so that a sanitizer sees a read past the end. */
        size_t size = (size_t)dcs_random_between(&random, 1, 290);
        uint8_t *data = malloc(size);
        REQUIRE(data != NULL);
        /* Well-formed messages are mostly zeros. */
        int thinning = dcs_random_below(&random, 4);
        for (size_t i = 0; i < size; i++) {
            data[i] = (uint8_t)dcs_random_bits(&random);
            for (int j = 0; j < thinning; j++)
                data[i] &= (uint8_t)dcs_random_bits(&random);
        }
        LLVMFuzzerTestOneInput(data, size);
        free(data);
    }
    return 0;
}
