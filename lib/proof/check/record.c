#include "proof/check/record.h"

#include <string.h>

#include "base/memory.h"

/* Each array has a spare item, since FLINT's allocator fails on a size of zero. */
static void clear_values(record_entry *entry)
{
    _arb_vec_clear(entry->values, entry->length + 1);
}

void record_clear(record *r)
{
    for (slong i = 0; i < r->count; i++) {
        flint_free(r->entries[i].name);
        clear_values(r->entries + i);
    }
    flint_free(r->entries);
    *r = (record){0};
}

static slong position(const record *r, const char *name)
{
    slong i = 0;
    while (i < r->count && strcmp(r->entries[i].name, name) != 0)
        i++;
    return i;
}

arb_ptr record_add(record *r, const char *name, slong length)
{
    slong i = position(r, name);
    if (r->entries != NULL && i < r->count) {
        clear_values(r->entries + i);
    } else {
        r->entries = array_grow(r->entries, r->count++, sizeof *r->entries);
        r->entries[i].name = string_copy(name);
    }
    r->entries[i].length = length;
    r->entries[i].values = _arb_vec_init(length + 1);
    return r->entries[i].values;
}

void record_put(record *r, const char *name, arb_srcptr values, slong length)
{
    arb_ptr copy = record_add(r, name, length);
    for (slong i = 0; i < length; i++)
        arb_get_mid_arb(copy + i, values + i);
}

record record_copy(const record *r)
{
    record copy = {0};
    for (slong i = 0; i < r->count; i++)
        record_put(&copy, r->entries[i].name, r->entries[i].values, r->entries[i].length);
    return copy;
}

void record_put_si(record *r, const char *name, slong value)
{
    arb_set_si(record_add(r, name, 1), value);
}

const record_entry *record_find(const record *r, const char *name)
{
    slong i = position(r, name);
    return i < r->count ? r->entries + i : NULL;
}

mddim_status record_get(arb_srcptr *values, const record *r, const char *name, slong length,
                        mddim_context *ctx)
{
    const record_entry *entry = record_find(r, name);
    if (entry == NULL || entry->length != length)
        return context_fail(ctx, MDDIM_NOT_PROVED,
                            "the approximation does not fit the problem: \"%s\" must hold %ld "
                            "number%s",
                            name, (long)length, length == 1 ? "" : "s");
    *values = entry->values;
    return MDDIM_OK;
}

mddim_status record_get_si(slong *value, const record *r, const char *name, slong low, slong high,
                           mddim_context *ctx)
{
    const record_entry *entry = record_find(r, name);
    if (entry == NULL || entry->length != 1 || !arb_is_int(entry->values) ||
        arf_cmp_si(arb_midref(entry->values), low) < 0 ||
        arf_cmp_si(arb_midref(entry->values), high) > 0)
        return context_fail(ctx, MDDIM_NOT_PROVED,
                            "the approximation does not fit the problem: \"%s\" must be a whole "
                            "number from %ld to %ld",
                            name, (long)low, (long)high);
    *value = arf_get_si(arb_midref(entry->values), ARF_RND_DOWN);
    return MDDIM_OK;
}
