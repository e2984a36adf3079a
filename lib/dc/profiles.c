#include "files/code_file.h"
#include "files/shipped.h"
#include "support/fail.h"
#include <errno.h>
#include <string.h>

/* The paper's: the code of the same name, and the delays 0, 1, ... max_delay. */
static const struct {
    const char* name;
    int max_delay;
    size_t burst_length;
} PLAIN[] = {{"default", 15, 240}, {"short", 7, 120}};

enum { PLAIN_COUNT = sizeof PLAIN / sizeof *PLAIN };

const char* indel_profile_name(size_t index)
{
    if (index < PLAIN_COUNT)
        return PLAIN[index].name;
    const indel_shipped_file* file = INDEL_SHIPPED;
    for (size_t i = PLAIN_COUNT; i < index && file->name; i++)
        file++;
    return file->name;
}

bool indel_profile_find(const char* name, indel_profile* profile, indel_error* error)
{
    for (size_t i = 0; i < PLAIN_COUNT; i++)
        if (strcmp(name, PLAIN[i].name) == 0) {
            *profile = (indel_profile){.burst_length = PLAIN[i].burst_length};
            for (int delay = 0; delay <= PLAIN[i].max_delay; delay++)
                profile->delays[profile->delay_count++] = delay;
            return true;
        }
    FILE* file = indel_open_named(name);
    if (!file)
        return indel_fail(error,
                          "%s: %s; the built-in profiles are default, short, strong, low-delay, "
                          "rate-3-4 and rate-9-10",
                          indel_short_path(name), strerror(errno));
    indel_text text;
    indel_text_open(&text, file, name, error);
    const bool ok = indel_read_settings(&text, profile);
    (void)fclose(file);
    return ok;
}
