#include "plugin/file/formats/arrays/matio_library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

static dcs_matio functions;
static bool loaded;

static bool find(void *library, const char *name, void *pointer)
{
    void *address = dlsym(library, name);
    memcpy(pointer, (const void *)&address, sizeof address);
    return address != NULL;
}

/* Its callers say what went wrong. */
static void ignore_message(int level, char *message) /* NOLINT(readability-non-const-parameter) */
{
    (void)level, (void)message;
}

static void load(void)
{
    void *library = dlopen(DCS_MATIO_SONAME, RTLD_LAZY | RTLD_LOCAL);
    __typeof__(Mat_LogInitFunc) *set_log = NULL;
    loaded = library && find(library, "Mat_LogInitFunc", (void *)&set_log) &&
             find(library, "Mat_Open", (void *)&functions.open) &&
             find(library, "Mat_Close", (void *)&functions.close) &&
             find(library, "Mat_VarReadNextInfo", (void *)&functions.read_next_info) &&
             find(library, "Mat_VarFree", (void *)&functions.free_variable) &&
             find(library, "Mat_VarGetNumberOfFields", (void *)&functions.count_fields) &&
             find(library, "Mat_VarGetStructFieldnames", (void *)&functions.field_names) &&
             find(library, "Mat_VarReadData", (void *)&functions.read_slab) &&
             find(library, "Mat_VarReadDataLinear", (void *)&functions.read_run);
    if (loaded)
        set_log("dciscope", ignore_message);
}

const dcs_matio *dcs_matio_load(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return loaded ? &functions : NULL;
}
