#include "apps/report/input/entry.h"

#include <errno.h>

#include "decoder/lte/bitset.h"
#include "plugin/records/reader/values.h"

const char *entry_field_name(entry_field field)
{
    static const dcs_key keys[FIELD_COUNT] = {
        DCS_KEY_SFN,    DCS_KEY_SUBFRAME, DCS_KEY_RNTI, DCS_KEY_BITS, DCS_KEY_LINK,
        DCS_KEY_FORMAT, DCS_KEY_LEVEL,    DCS_KEY_CCE,  DCS_KEY_PRB,  DCS_KEY_PRB_COUNT,
        DCS_KEY_MCS,    DCS_KEY_MCS2,     DCS_KEY_TBS,  DCS_KEY_TBS2, DCS_KEY_HARQ};
    return dcs_key_name(keys[field]);
}

bool entry_has(const entry *e, dcs_key key)
{
    return dcs_document_fields(e->document)[key] != NULL;
}

static int digest_of(const dcs_bitset slots[2])
{
    uint64_t digest = 0;
    for (int i = 0; i < 4; i++) {
        digest = (digest ^ slots[i / 2].words[i % 2]) * UINT64_C(0x9e3779b97f4a7c15);
        digest ^= digest >> 32;
    }
    return (int)(digest & INT32_MAX);
}

int entry_dci_fields(const entry *e, int fields[FIELD_COUNT], bool *has_payload, dcs_error *error)
{
    const dcs_dci_record *dci = &e->record.dci;
    dcs_reading from = {dcs_document_fields(e->document), DCS_READ_LOG, error, false};
    const bool listed =
        dcs_value_is(dcs_value_element(from.fields[DCS_KEY_PRB], 0), DCS_VALUE_ARRAY);
    fields[FIELD_SFN] = dci->sfn;
    fields[FIELD_SUBFRAME] = dci->subframe;
    fields[FIELD_RNTI] = dci->rnti;
    fields[FIELD_BITS] = dci->bits;
    fields[FIELD_LINK] = dci->link == DCS_LINK_UNKNOWN ? DCS_UNKNOWN : (int)dci->link;
    fields[FIELD_FORMAT] = dci->format == DCS_FORMAT_UNKNOWN ? DCS_UNKNOWN : (int)dci->format;
    fields[FIELD_LEVEL] = dci->level;
    fields[FIELD_CCE] = dci->cce;
    fields[FIELD_PRB] = listed ? digest_of(dci->prb) : DCS_UNKNOWN;
    fields[FIELD_PRB_COUNT] =
        listed ? dcs_bitset_count(dci->prb[0])
               : dcs_read_whole(&from, DCS_KEY_PRB_COUNT, from.fields[DCS_KEY_PRB_COUNT],
                                DCS_MAX_PRB, DCS_UNKNOWN);
    for (int i = 0; i < 2; i++) {
        fields[FIELD_MCS + i] = dci->blocks[i].mcs;
        fields[FIELD_TBS + i] = dci->blocks[i].tbs;
    }
    fields[FIELD_HARQ] = dci->harq;
    *has_payload = !dcs_value_absent(&from, from.fields[DCS_KEY_HEX]);
    return from.spoilt ? -EINVAL : 0;
}
