#include "plugin/radio/drivers/usb.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "dsp/vector.h"

#define USB3_MBPS 5000
#define ATTRIBUTE_SIZE 64

/* udev/60-dciscope.rules has the same ids. */
static const dcs_usb_model models[] = {
    {"USRP B200 or B210", "uhd", "uhd", 0x2500, 0x0020, USB3_MBPS, NULL},
    {"USRP B200mini", "uhd", "uhd", 0x2500, 0x0021, USB3_MBPS, NULL},
    {"USRP B205mini", "uhd", "uhd", 0x2500, 0x0022, USB3_MBPS, NULL},
    {"USRP B206mini", "uhd", "uhd", 0x2500, 0x0023, USB3_MBPS, NULL},
    {"NI USRP B200", "uhd", "uhd", 0x3923, 0x7813, USB3_MBPS, NULL},
    {"NI USRP B210", "uhd", "uhd", 0x3923, 0x7814, USB3_MBPS, NULL},
    {"LimeSDR USB", "lime", "lms7", 0x1d50, 0x6108, USB3_MBPS, NULL},
    {"LimeSDR Mini", "lime", "lms7", 0x0403, 0x601f, USB3_MBPS, "LimeSDR"},
    {"bladeRF 1", "bladerf", "bladerf", 0x2cf0, 0x5246, USB3_MBPS, NULL},
    {"bladeRF 1", "bladerf", "bladerf", 0x1d50, 0x6066, USB3_MBPS, NULL},
    {"bladeRF 2.0", "bladerf", "bladerf", 0x2cf0, 0x5250, USB3_MBPS, NULL},
    {"HackRF One", "hackrf", "hackrf", 0x1d50, 0x6089, DCS_USB2_MBPS, NULL},
    {"Airspy", "airspy", "airspy", 0x1d50, 0x60a1, DCS_USB2_MBPS, NULL},
    {"RTL-SDR", "rtlsdr", "rtlsdr", 0x0bda, 0x2832, DCS_USB2_MBPS, NULL},
    {"RTL-SDR", "rtlsdr", "rtlsdr", 0x0bda, 0x2838, DCS_USB2_MBPS, NULL},
    {"PlutoSDR", "plutosdr", NULL, 0x0456, 0xb673, DCS_USB2_MBPS, NULL},
};

static const char *root(void)
{
    const char *folder = getenv("DCISCOPE_USB_ROOT");
    return folder ? folder : "";
}

static void read_text(const char *device, const char *name, char text[ATTRIBUTE_SIZE])
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", device, name);
    FILE *file = fopen(path, "re");
    if (!file || !fgets(text, ATTRIBUTE_SIZE, file))
        *text = '\0';
    if (file)
        fclose(file);
}

static unsigned read_number(const char *device, const char *name, int base)
{
    char text[ATTRIBUTE_SIZE];
    read_text(device, name, text);
    return (unsigned)strtoul(text, NULL, base);
}

static const dcs_usb_model *model_of(const char *device)
{
    unsigned vendor = read_number(device, "idVendor", 16);
    unsigned product = read_number(device, "idProduct", 16);
    for (const dcs_usb_model *model = models; model < models + DCS_COUNT(models); model++) {
        if (model->vendor != vendor || model->product != product)
            continue;
        char name[ATTRIBUTE_SIZE];
        read_text(device, "product", name);
        if (!model->product_text || strstr(name, model->product_text) == name)
            return model;
    }
    return NULL;
}

static void describe(const char *device, dcs_usb_radio *radio)
{
    radio->mbps = (int)read_number(device, "speed", 10);
    snprintf(radio->node, sizeof radio->node, "/dev/bus/usb/%03u/%03u",
             read_number(device, "busnum", 10) % 1000, read_number(device, "devnum", 10) % 1000);
    char path[PATH_MAX], target[PATH_MAX] = "";
    snprintf(path, sizeof path, "%s%s", root(), radio->node);
    radio->accessible = access(path, R_OK | W_OK) == 0;
    snprintf(path, sizeof path, "%s:1.0/driver", device);
    const char *name = readlink(path, target, sizeof target - 1) > 0 ? strrchr(target, '/') : NULL;
    snprintf(radio->kernel_driver, sizeof radio->kernel_driver, "%s", name ? name + 1 : "");
}

int dcs_usb_radios(dcs_usb_radio radios[DCS_USB_MAX_RADIOS])
{
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s/sys/bus/usb/devices/*", root());
    glob_t devices = {0};
    int count = 0;
    if (glob(pattern, 0, NULL, &devices) == 0)
        for (size_t i = 0; i < devices.gl_pathc && count < DCS_USB_MAX_RADIOS; i++) {
            radios[count].model = model_of(devices.gl_pathv[i]);
            if (radios[count].model)
                describe(devices.gl_pathv[i], &radios[count++]);
        }
    globfree(&devices);
    return count;
}

int dcs_usb_mbps(const char *driver)
{
    dcs_usb_radio radios[DCS_USB_MAX_RADIOS];
    int count = dcs_usb_radios(radios), mbps = 0;
    for (int i = 0; i < count; i++)
        if (strcmp(radios[i].model->driver, driver) == 0)
            mbps = dcs_max(mbps, radios[i].mbps);
    return mbps;
}
