#include "apps/radio/doctor/machine.h"

#include <SoapySDR/Modules.h>
#include <SoapySDR/Version.h>
#include <dciscope/dciscope.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "plugin/radio/drivers/usb.h"

#define TEXT_SIZE 256

/* What follows `key` and its punctuation on the file's first such line; "" if there is none. */
static void look_up(const char *path, const char *key, char value[TEXT_SIZE])
{
    FILE *file = fopen(path, "re");
    char line[TEXT_SIZE];
    *value = '\0';
    while (file && !*value && fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0) {
            const char *rest = line + strlen(key);
            rest += strspn(rest, "\t :=\"");
            snprintf(value, TEXT_SIZE, "%.*s", (int)strcspn(rest, "\"\n"), rest);
        }
    if (file)
        fclose(file);
}

static void examine_system(findings *report)
{
    struct utsname kernel = {0};
    uname(&kernel);
    char system[TEXT_SIZE], processor[TEXT_SIZE];
    look_up("/etc/os-release", "PRETTY_NAME", system);
    look_up("/proc/cpuinfo", "model name", processor);
    finding(report, FINDING_INFO, "Version", "dciscope %s, SoapySDR %s", dcs_version(),
            SoapySDR_getLibVersion());
    finding(report, FINDING_INFO, "System", "%s, %s %s; %ld cores of %s %s", system, kernel.sysname,
            kernel.release, sysconf(_SC_NPROCESSORS_ONLN), kernel.machine, processor);
}

/* Adds the module's drivers, with its version, to `drivers`. */
static void load_module(findings *report, const char *path, SoapySDRKwargs *drivers)
{
    char *failure = SoapySDR_loadModule(path);
    char *version = SoapySDR_getModuleVersion(path);
    SoapySDRKwargs results = SoapySDR_getLoaderResult(path);
    const char *why = failure ? failure : "";
    for (size_t i = 0; i < results.size; i++)
        if (*results.vals[i])
            why = results.vals[i];
        else
            SoapySDRKwargs_set(drivers, results.keys[i], version ? version : "");
    if (*why) {
        finding(report, FINDING_WARNING, "Modules", "%s: %s", path, why);
        remedy(report, "Remove that file, or build it again for this SoapySDR");
    }
    SoapySDRKwargs_clear(&results);
    SoapySDR_free(version);
    SoapySDR_free(failure);
}

static SoapySDRKwargs examine_modules(findings *report)
{
    SoapySDRKwargs drivers = {0};
    size_t count = 0;
    char **paths = SoapySDR_listModules(&count);
    for (size_t i = 0; i < count; i++)
        load_module(report, paths[i], &drivers);
    SoapySDRStrings_clear(&paths, count);
    char list[3 * TEXT_SIZE] = "";
    for (size_t i = 0; i < drivers.size; i++) {
        size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s%s%s", i ? ", " : "", drivers.keys[i],
                 *drivers.vals[i] ? " " : "", drivers.vals[i]);
    }
    finding(report, FINDING_INFO, "Modules", "%s", drivers.size ? list : "none");
    return drivers;
}

static void examine_usb_radio(findings *report, const dcs_usb_radio *radio,
                              const SoapySDRKwargs *drivers)
{
    const dcs_usb_model *model = radio->model;
    finding(report, FINDING_INFO, "USB", "%s (%04x:%04x)", model->name, model->vendor,
            model->product);
    if (!SoapySDRKwargs_get(drivers, model->driver)) {
        finding(report, FINDING_FAULT, "Driver", "SoapySDR has no driver '%s'", model->driver);
        if (model->package)
            remedy(report, "sudo apt install soapysdr-module-%s", model->package);
        else
            remedy(report, "Install its SoapySDR module, from the system or from its source");
    }
    if (radio->accessible) {
        finding(report, FINDING_OK, "Permissions", "%s can be read and written", radio->node);
    } else {
        finding(report, FINDING_FAULT, "Permissions", "%s is closed to this user", radio->node);
        remedy(report, "Put 60-dciscope.rules in /etc/udev/rules.d and plug the radio in again; "
                       "over SSH, also join the group plugdev");
    }
    if (strncmp(radio->kernel_driver, "dvb_", 4) == 0) {
        finding(report, FINDING_WARNING, "Driver", "the kernel's TV driver %s has the radio",
                radio->kernel_driver);
        remedy(report, "If it does not open: put 'blacklist %s' in /etc/modprobe.d/rtl-sdr.conf",
               radio->kernel_driver);
    }
}

void examine_machine(findings *report, const char *driver)
{
    examine_system(report);
    SoapySDRKwargs drivers = examine_modules(report);
    dcs_usb_radio radios[DCS_USB_MAX_RADIOS];
    int count = dcs_usb_radios(radios);
    for (int i = 0; i < count; i++)
        if (!driver || strcmp(radios[i].model->driver, driver) == 0)
            examine_usb_radio(report, &radios[i], &drivers);
    if (!count)
        finding(report, FINDING_INFO, "USB", "no radio with a known id");
    SoapySDRKwargs_clear(&drivers);
}

void examine_usb_speed(findings *report, const char *driver)
{
    dcs_usb_radio radios[DCS_USB_MAX_RADIOS];
    int count = dcs_usb_radios(radios);
    for (const dcs_usb_radio *radio = radios; radio < radios + count; radio++) {
        if (strcmp(radio->model->driver, driver) != 0)
            continue;
        bool slow = radio->mbps < radio->model->best_mbps;
        finding(report, slow ? FINDING_WARNING : FINDING_OK, "USB speed",
                "%d Mb/s, of the %d that a %s can do", radio->mbps, radio->model->best_mbps,
                radio->model->name);
        if (slow)
            remedy(report, "Use a USB %d port and cable, without a hub",
                   radio->model->best_mbps > DCS_USB2_MBPS ? 3 : 2);
    }
}
