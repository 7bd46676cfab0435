/* dciscope keygen: a pair of CURVE keys. */
#include <errno.h>

#include "apps/commands.h"
#include "apps/common/options.h"
#include "apps/common/process.h"
#include "plugin/sink/keys.h"

int keygen_main(int argc, char **argv)
{
    command_line line = {
        .usage = "keygen NAME",
        .about = "Make a pair of CURVE keys, to encrypt records on their way to another machine. "
                 "NAME.key is public, and is for handing out; NAME.key_secret stays with its "
                 "owner. Existing files are never overwritten.",
        .examples = "dciscope keygen roof\n"
                    "dciscope live --earfcn 1300 --publish 'tcp://*:5566' --curve-key "
                    "roof.key_secret",
        .max_operands = 1};
    int status = options_parse(&line, argc, argv);
    if (status != OPTIONS_GO_ON)
        return status;
    if (line.operands.count == 0 || !*line.operands.items[0])
        return usage_error("keygen", "keygen needs a name for the key files");
    const char *name = line.operands.items[0];
    dcs_keys keys;
    dcs_error error;
    int result = dcs_keys_generate(&keys, &error);
    if (result == 0)
        result = dcs_keys_save(&keys, name, &error);
    if (result < 0)
        return fail_with(result == -EEXIST || result == -ENOENT ? STATUS_BAD_INPUT : STATUS_FAILED,
                         "%s", error.text);
    say("wrote %s.key (public) and %s.key_secret", name, name);
    return STATUS_DONE;
}
