/* dciscope simulate: writes simulated cells' samples, and the truth of their DCIs. */
#include "apps/commands.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "apps/common/options.h"
#include "apps/common/process.h"
#include "apps/simulate/options.h"
#include "plugin/file/sigmf_names.h"
#include "plugin/file/sigmf_writer.h"
#include "plugin/sink/sink.h"
#include "plugin/values.h"
#include "sim/quantise.h"

#define BLOCK 16384 /* samples of each antenna */

typedef struct {
    simulation job;
    dcs_sample_format format;
    const char *name; /* of the samples, for messages */
    dcs_sigmf_writer *sigmf;
    FILE *raw;                 /* if not SigMF */
    char truth_path[PATH_MAX]; /* empty: no truth is written */
    int truth_fd;
    dcs_sink *truth;
    int64_t dcis;
    int failure; /* the first, as a negative errno */
    dcs_error error;
    dcs_cf samples[BLOCK * DCS_MAX_CHANNELS];
    dcs_cf packed[BLOCK * DCS_MAX_CHANNELS];
} run;

static bool is_standard_output(const char *path)
{
    return strcmp(path, "-") == 0;
}

/* The length of the ending, if it names a sample format. */
static size_t raw_ending(const char *path, dcs_sample_format *format)
{
    const char *dot = strrchr(path, '.');
    return dot && dcs_parse_sample_format(dot + 1, format) ? strlen(dot) : 0;
}

static int choose_names(run *r)
{
    const simulation *job = &r->job;
    r->format = DCS_CS16;
    size_t ending = raw_ending(job->out, &r->format);
    if (ending && job->format != DCS_UNKNOWN && job->format != (int)r->format)
        return dcs_fail(&r->error, -EINVAL, "%s's ending disagrees with --format; change one",
                        job->out);
    if (job->format != DCS_UNKNOWN)
        r->format = (dcs_sample_format)job->format;
    if (is_standard_output(job->out) && isatty(STDOUT_FILENO))
        return dcs_fail(&r->error, -EINVAL, "samples are binary: send them to a pipe or a file");
    if (job->truth && is_standard_output(job->truth) && is_standard_output(job->out))
        return dcs_fail(&r->error, -EINVAL, "only one of --out and --truth can be standard output");

    bool fits = true;
    if (job->truth)
        fits = snprintf(r->truth_path, PATH_MAX, "%s", job->truth) < PATH_MAX;
    else if (ending)
        fits = snprintf(r->truth_path, PATH_MAX, "%.*s.truth.jsonl",
                        (int)(strlen(job->out) - ending), job->out) < PATH_MAX;
    else if (!is_standard_output(job->out))
        fits = dcs_sigmf_sibling(job->out, ".truth.jsonl", r->truth_path);
    return fits ? 0 : dcs_fail_system(&r->error, ENAMETOOLONG, "create", "the truth");
}

static int refuse(run *r, const char *path)
{
    if (errno != EEXIST)
        return dcs_fail_system(&r->error, errno, "create", path);
    return dcs_fail(&r->error, -EEXIST,
                    "%s exists already; choose another name, or add --force to overwrite it", path);
}

static int open_samples(run *r)
{
    const simulation *job = &r->job;
    if (is_standard_output(job->out)) {
        r->name = "standard output";
        r->raw = stdout;
        return 0;
    }
    if (raw_ending(job->out, &r->format)) {
        r->name = job->out;
        r->raw = fopen(job->out, job->force ? "wbe" : "wbxe");
        return r->raw ? 0 : refuse(r, job->out);
    }
    dcs_sigmf_settings settings = {.rate_hz = dcs_sim_rate_hz(&job->sim),
                                   .format = r->format,
                                   .channels = job->sim.channel.antennas,
                                   .frequency_hz = job->frequency_hz,
                                   .description = job->scene.n_cells > 1 ? "Simulated LTE cells"
                                                                         : "A simulated LTE cell",
                                   .overwrite = job->force};
    int result = dcs_sigmf_writer_create(&r->sigmf, job->out, &settings, &r->error);
    r->name = r->sigmf ? dcs_sigmf_writer_path(r->sigmf) : NULL;
    return result;
}

static bool same_file(int fd, const char *path)
{
    struct stat a;
    struct stat b;
    return fstat(fd, &a) == 0 && stat(path, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/* Whether the truth's file is also one that the samples need. */
static bool truth_collides(const run *r)
{
    char path[PATH_MAX];
    const char *out = r->job.out;
    return same_file(r->truth_fd, out) ||
           (dcs_sigmf_sibling(out, DCS_SIGMF_DATA, path) && same_file(r->truth_fd, path)) ||
           (dcs_sigmf_sibling(out, DCS_SIGMF_META, path) && same_file(r->truth_fd, path));
}

/* If either file is refused, the other is left as it was. */
static int open_outputs(run *r)
{
    if (!r->truth_path[0])
        return open_samples(r);
    bool piped = is_standard_output(r->truth_path);
    bool existed = piped || access(r->truth_path, F_OK) == 0;
    int flags = O_WRONLY | O_CREAT | O_CLOEXEC | (r->job.force ? 0 : O_EXCL);
    r->truth_fd = piped ? dup(STDOUT_FILENO) : open(r->truth_path, flags, 0666);
    if (r->truth_fd < 0)
        return refuse(r, r->truth_path);
    int result =
        truth_collides(r)
            ? dcs_fail(&r->error, -EINVAL, "--truth needs a file of its own, not %s", r->truth_path)
            : open_samples(r);
    if (result < 0) {
        if (!existed)
            unlink(r->truth_path);
        return result;
    }
    if (!piped && ftruncate(r->truth_fd, 0) != 0 && errno != EINVAL)
        return dcs_fail_system(&r->error, errno, "overwrite", r->truth_path);
    return dcs_jsonl_sink_create(&r->truth, r->truth_fd, piped ? "standard output" : r->truth_path,
                                 &r->error);
}

static void note_truth(void *context, const dcs_record *record)
{
    run *r = context;
    /* A subframe that the end cuts short cannot be asked of a receiver. */
    if (record->type != DCS_RECORD_DCI || record->time + 0.999e-3 > r->job.duration_s)
        return;
    r->dcis++;
    if (r->truth && !r->failure)
        r->failure = r->truth->write(r->truth, record, &r->error);
}

static int write_samples(run *r, size_t count)
{
    size_t values = count * (size_t)r->job.sim.channel.antennas;
    dcs_quantise(r->samples, values, r->format, r->packed);
    if (r->sigmf)
        return dcs_sigmf_writer_write(r->sigmf, r->packed, count, &r->error);
    if (fwrite(r->packed, dcs_sample_size(r->format), values, r->raw) == values &&
        fflush(r->raw) == 0)
        return 0;
    return dcs_fail_system(&r->error, errno, "write to", r->name);
}

/* Returns the seconds written. */
static double generate(run *r)
{
    dcs_sim *sim = NULL;
    dcs_scene *scene = NULL;
    if ((r->job.scene.n_cells ? dcs_scene_create(&scene, &r->job.scene, note_truth, r)
                              : dcs_sim_create(&sim, &r->job.sim, note_truth, r)) < 0)
        r->failure = dcs_fail(&r->error, -ENOMEM, "out of memory");
    double rate_hz = dcs_sim_rate_hz(&r->job.sim);
    int64_t total = llround(r->job.duration_s * rate_hz);
    int64_t done = 0;
    for (int block = 1; done < total && !r->failure && !stop_requested(); block++) {
        int64_t count = total - done < BLOCK ? total - done : BLOCK;
        if (scene)
            dcs_scene_read(scene, r->samples, (size_t)count);
        else
            dcs_sim_read(sim, r->samples, (size_t)count);
        if (!r->failure)
            r->failure = write_samples(r, (size_t)count);
        done += r->failure ? 0 : count;
        if (block % 256 == 0 && r->raw != stdout)
            progress("%.1f of %g s", (double)done / rate_hz, r->job.duration_s);
    }
    progress_clear();
    dcs_scene_destroy(scene);
    dcs_sim_destroy(sim);
    return (double)done / rate_hz;
}

/* Keeps the first failure's message. */
static void close_outputs(run *r)
{
    dcs_error error = {{0}};
    int result = dcs_sigmf_writer_close(r->sigmf, &error);
    if (r->raw && r->raw != stdout && fclose(r->raw) != 0)
        result = dcs_fail_system(&error, errno, "write to", r->name);
    if (r->truth && r->truth->close(r->truth, &error) < 0)
        result = -EIO;
    if (r->truth_fd >= 0)
        close(r->truth_fd);
    if (result < 0 && !r->failure)
        r->failure = dcs_fail(&r->error, result, "%s", error.text);
}

static int simulate(run *r)
{
    r->truth_fd = -1;
    r->failure = choose_names(r);
    if (!r->failure)
        r->failure = open_outputs(r);
    if (r->failure) {
        close_outputs(r);
        return fail_with(STATUS_BAD_INPUT, "%s", r->error.text);
    }
    catch_signals();
    double seconds = generate(r);
    char summary[PATH_MAX + 100];
    snprintf(summary, sizeof summary, "%.3f s of %s at %.10g MS/s, with %" PRId64 " DCIs, to %s",
             seconds, dcs_sample_format_name(r->format), dcs_sim_rate_hz(&r->job.sim) / 1e6,
             r->dcis, r->name);
    close_outputs(r);
    if (r->failure && r->failure != -EPIPE && r->failure != -EINTR)
        return fail_with(STATUS_FAILED, "%s", r->error.text);
    say("wrote %s", summary);
    if (r->truth_path[0] && !is_standard_output(r->truth_path))
        say("their truth is in %s", r->truth_path);
    return STATUS_DONE;
}

int simulate_main(int argc, char **argv)
{
    run *r = calloc(1, sizeof *r);
    if (!r)
        return fail_with(STATUS_FAILED, "out of memory");
    int status = simulation_parse(&r->job, argc, argv);
    if (status == OPTIONS_GO_ON)
        status = simulate(r);
    free(r);
    return status;
}
