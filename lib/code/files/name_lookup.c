/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the name of a code or a profile means: a built-in one, or else a file. */
#include "base/support/fail.h"
#include "code/dc/dc_scheme.h"
#include "code/files/code_file.h"
#include "code/files/outline.h"
#include "code/files/shipped.h"
#include "code/ldpc/builtin.h"
#include <errno.h>
#include <string.h>

/* The paper's: the code of the same name, and the delays 0, 1, ... max_delay. */
static const struct {
    const char* name;
    int max_delay;
    size_t burst_length;
    size_t n, k;
} PLAIN[] = {{"default", 15, 240, 51200, 25600}, {"short", 7, 120, 4096, 2048}};

enum { PLAIN_COUNT = sizeof PLAIN / sizeof *PLAIN };

static const indel_shipped_file* find_shipped(const char* name)
{
    for (const indel_shipped_file* file = INDEL_SHIPPED; file->name; file++)
        if (strcmp(name, file->name) == 0)
            return file;
    return NULL;
}

static FILE* open_named(const char* name, const char* advice, indel_error* error)
{
    const indel_shipped_file* shipped = find_shipped(name);
    FILE* file =
        shipped ? fmemopen((void*)shipped->text, strlen(shipped->text), "r") : fopen(name, "rb");
    if (file)
        return file;
    const char* reason = strerror(errno);
    char names[192] = "";
    for (shipped = INDEL_SHIPPED; shipped->name; shipped++)
        (void)snprintf(names + strlen(names), sizeof names - strlen(names), ", %s", shipped->name);
    indel_fail(error, "%s: %s; the built-in %s%s", indel_short_path(name), reason, advice, names);
    return NULL;
}

indel_ldpc_code* indel_ldpc_code_create(const char* name, indel_error* error)
{
    indel_ldpc_code* code = NULL;
    if (indel_builtin_code(name, &code, error))
        return code;
    FILE* file = open_named(name, "codes are default, biawgn, short, id, ids, sc, marker-D", error);
    if (file) {
        code = indel_code_file_read(file, name, find_shipped(name) != NULL, error);
        (void)fclose(file);
    }
    return code;
}

const char* indel_profile_name(size_t index)
{
    if (index < PLAIN_COUNT)
        return PLAIN[index].name;
    const indel_shipped_file* file = INDEL_SHIPPED;
    for (size_t i = PLAIN_COUNT; i < index && file->name; i++)
        file++;
    return file->name;
}

static bool find(const char* name, indel_profile* profile, size_t* n, size_t* k, indel_error* error)
{
    for (size_t i = 0; i < PLAIN_COUNT; i++)
        if (strcmp(name, PLAIN[i].name) == 0) {
            *profile = (indel_profile){.burst_length = PLAIN[i].burst_length};
            for (int delay = 0; delay <= PLAIN[i].max_delay; delay++)
                profile->delays[profile->delay_count++] = delay;
            *n = PLAIN[i].n;
            *k = PLAIN[i].k;
            return true;
        }
    FILE* file = open_named(name, "profiles are default, short", error);
    if (!file)
        return false;
    indel_text text;
    indel_text_open(&text, file, name, error);
    indel_matrix sizes = {0};
    const bool read = indel_read_settings(&text, profile) && indel_read_sizes(&text, &sizes);
    *n = (size_t)sizes.columns * sizes.lift;
    *k = (size_t)(sizes.columns - sizes.rows) * sizes.lift;
    const bool ok = indel_text_close(&text) && read;
    (void)fclose(file);
    return ok;
}

bool indel_profile_find(const char* name, indel_profile* profile, indel_error* error)
{
    size_t n = 0, k = 0;
    return find(name, profile, &n, &k, error);
}

bool indel_outline_find(const char* name, indel_outline* outline, indel_error* error)
{
    const indel_profile* profile = &outline->profile;
    size_t n = 0;
    if (!find(name, &outline->profile, &n, &outline->k, error) ||
        !indel_delays_check(profile->delays, profile->delay_count, error))
        return false;
    outline->frame_length = indel_frame_length_for(n, profile->delays, profile->delay_count);
    outline->needed_information = indel_information_needed_for(n, outline->k);
    return true;
}
