/* The XML file in Rohde & Schwarz's iq-tar. The samples are little-endian, and channels are
 * interleaved sample by sample. */
#include <dciscope/dciscope.h>

#include <errno.h>
#include <libxml/parser.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "plugin/encoding.h"
#include "plugin/file/formats/readers.h"
#include "plugin/values.h"

#define ROOT "RS_IQ_TAR_FileFormat"
#define MAX_SAMPLES 1e15

typedef struct {
    char text[NAME_MAX + 1];
} content;

/* The first element of this name, at any depth: each instrument nests its own data differently. */
static const xmlNode *find(const xmlNode *parent, const char *name)
{
    for (const xmlNode *node = parent->children; node; node = node->next)
        if (node->type == XML_ELEMENT_NODE && strcmp((const char *)node->name, name) == 0)
            return node;
    for (const xmlNode *node = parent->children; node; node = node->next) {
        const xmlNode *found = node->type == XML_ELEMENT_NODE ? find(node, name) : NULL;
        if (found)
            return found;
    }
    return NULL;
}

/* Without the white space around it; "" if there is no such element. */
static content text_of(const xmlNode *root, const char *name)
{
    content result = {""};
    const xmlNode *node = find(root, name);
    if (!node || !node->children || node->children->type != XML_TEXT_NODE)
        return result;
    const char *text = (const char *)node->children->content;
    snprintf(result.text, sizeof result.text, "%s", text + strspn(text, " \t\r\n"));
    for (size_t n = strlen(result.text); n > 0 && strchr(" \t\r\n", result.text[n - 1]); n--)
        result.text[n - 1] = '\0';
    return result;
}

static double number_of(const xmlNode *root, const char *name, double absent)
{
    content found = text_of(root, name);
    double value = found.text[0] ? NAN : absent;
    dcs_parse_real(found.text, &value);
    return value;
}

static dcs_sample_type type_of(const char *name)
{
    static const struct {
        const char *name;
        dcs_sample_type type;
    } types[] = {{"int8", {'i', 1, false}},
                 {"int16", {'i', 2, false}},
                 {"int32", {'i', 4, false}},
                 {"float32", {'f', 4, false}},
                 {"float64", {'f', 8, false}}};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (strcasecmp(name, types[i].name) == 0)
            return types[i].type;
    return (dcs_sample_type){0};
}

static int read_root(dcs_layout *layout, const char *name, const xmlNode *root, dcs_error *error)
{
    content format = text_of(root, "Format");
    if (format.text[0] && strcasecmp(format.text, "complex") != 0)
        return dcs_fail(error, -EINVAL,
                        "%s holds %.20s values, but I and Q are needed; export it as complex", name,
                        format.text);
    content type = text_of(root, "DataType");
    layout->type = type_of(type.text);
    if (!layout->type.bytes)
        return dcs_fail(error, -EINVAL, "%s: '%.20s' is not an iq-tar DataType", name, type.text);
    double channels = number_of(root, "NumberOfChannels", 1);
    if (channels != 1 && channels != 2)
        return dcs_fail(error, -EINVAL,
                        "%s has %g channels, but 1 or 2 can be decoded; export fewer", name,
                        channels);
    double samples = number_of(root, "Samples", 0);
    layout->rate_hz = number_of(root, "Clock", 0);
    if (!(samples >= 0 && samples <= MAX_SAMPLES && layout->rate_hz >= 0))
        return dcs_fail(error, -EINVAL, "%s: Samples and Clock must be numbers in its XML file",
                        name);
    dcs_layout_from_value(layout, "CenterFrequency", number_of(root, "CenterFrequency", 0));
    layout->channels = (int)channels;
    layout->promised = find(root, "Samples") != NULL;
    layout->end = (int64_t)samples * 2 * layout->channels * layout->type.bytes;
    layout->described = layout->typed = layout->unscaled = true;
    return 0;
}

int dcs_layout_from_iq_tar(dcs_layout *layout, const char *name, const char *bytes, size_t count,
                           char dataset[NAME_MAX + 1], dcs_error *error)
{
    char *text = dcs_text_to_utf8(bytes, count);
    if (!text || !strstr(text, ROOT)) {
        free(text);
        return 0;
    }
    /* Entities are left unexpanded, and nothing outside the text is read. */
    const char *first = text + strspn(text, " \t\r\n");
    xmlDoc *document = xmlReadMemory(first, (int)strlen(first), NULL, "UTF-8",
                                     XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING |
                                         XML_PARSE_IGNORE_ENC | XML_PARSE_NOCDATA);
    free(text);
    const xmlNode *root = document ? xmlDocGetRootElement(document) : NULL;
    int result = root ? read_root(layout, name, root, error)
                      : dcs_fail(error, -EINVAL, "%s: its XML file is not well-formed", name);
    if (result == 0)
        snprintf(dataset, NAME_MAX + 1, "%s", text_of(root, "DataFilename").text);
    xmlFreeDoc(document);
    return result;
}
