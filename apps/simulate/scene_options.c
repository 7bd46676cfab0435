/* Reads the cells of a scene, each given as a list of keys. */
#include "apps/simulate/options.h"

#include <stdio.h>
#include <string.h>

#define LONGEST_CELL 1024 /* characters */
#define CHANNEL(field) offsetof(simulation, sim.channel.field)

static bool belongs_to_radio(const option *key)
{
    const size_t first = offsetof(simulation, sim.channel);
    return key->offset >= first && key->offset < first + sizeof(dcs_sim_channel_settings) &&
           strcmp(key->name, "fading") != 0 && key->offset != CHANNEL(correlation) &&
           key->offset != CHANNEL(cfo_hz) && key->offset != CHANNEL(skip_s);
}

/* A value may hold commas, as in modes=2,3: it ends before the next key. */
static char *end_of_value(char *text)
{
    char *end = text + strcspn(text, ",");
    while (*end && !simulation_cell_key(end + 1) && end[1 + strcspn(end + 1, "=,")] != '=')
        end += 1 + strcspn(end + 1, ",");
    return end;
}

static bool parse_keys(simulation *cell, char *text, dcs_error *error)
{
    while (*text) {
        const option *key = simulation_cell_key(text);
        if (!key)
            return dcs_fail(error, false, "there is no key \"%.*s\"", (int)strcspn(text, "=,"),
                            text);
        if (belongs_to_radio(key))
            return dcs_fail(error, false, "--%s is the radio's, and so the same for every cell",
                            key->name);
        char *value = text + strlen(key->name);
        if ((*value == '=') != (key->value != NULL))
            return dcs_fail(error, false, "%s takes %s value", key->name, key->value ? "a" : "no");
        char *end = key->value ? end_of_value(++value) : value;
        text = end + (*end != 0);
        *end = 0;
        dcs_error expected;
        if (!key->parse(key, value, (char *)cell + key->offset, &expected))
            return dcs_fail(error, false, "%s must be %s, not \"%s\"", key->name, expected.text,
                            value);
    }
    return true;
}

static bool add_cell(simulation *job, const char *given, dcs_error *error)
{
    char text[LONGEST_CELL];
    if (snprintf(text, sizeof text, "%s", given) >= (int)sizeof text)
        return dcs_fail(error, false, "it is longer than %d characters", LONGEST_CELL - 1);
    dcs_scene_cell *cell = dcs_scene_add(&job->scene, &job->sim);
    if (!cell)
        return dcs_fail(error, false, "a scene has at most %d cells", DCS_SCENE_MAX_CELLS);
    simulation read = {.sim = cell->sim};
    if (!parse_keys(&read, text, error))
        return false;
    *cell = (dcs_scene_cell){read.sim, read.offset_hz, read.gain_db};
    /* An identity is the eNodeB's 20 bits and the cell's 8 (TS 36.413 9.2.1.37). */
    cell->sim.identity.eci =
        (uint32_t)((read.enb ? read.enb : 1000 + job->scene.n_cells) << 8 | job->scene.n_cells);
    return true;
}

int simulation_set_scene(simulation *job, const char *command)
{
    job->scene = job->example
                     ? dcs_scene_example(&job->sim)
                     : (dcs_scene_settings){.radio = job->sim.channel, .seed = job->sim.seed};
    if (job->frequency_hz > 0)
        job->scene.frequency_hz = job->frequency_hz;
    job->frequency_hz = job->scene.frequency_hz;
    dcs_error error;
    for (int i = 0; i < job->cells.count; i++)
        if (!add_cell(job, job->cells.items[i], &error))
            return usage_error(command, "--cell number %d: %s", i + 1, error.text);
    const char *fault = job->scene.n_cells ? dcs_scene_settings_check(&job->scene)
                                           : dcs_sim_settings_check(&job->sim);
    if (fault)
        return usage_error(command, "%s", fault);
    if (job->scene.n_cells)
        job->sim.channel.rate_hz = dcs_scene_rate_hz(&job->scene);
    return OPTIONS_GO_ON;
}
