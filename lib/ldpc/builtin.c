/* The codes that have names. Every number here fixes bits on the wire. */
#include "support/fail.h"
#include <indel/ldpc_code.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The Bi-AWGN degrees in Shibata and Yashima's table. */
static const indel_degree BIAWGN_VARIABLES[] = {{2, 0.24426}, {3, 0.25907}, {4, 0.01054},
                                                {5, 0.05510}, {8, 0.01455}, {10, 0.01275},
                                                {12, 0.40373}};
static const indel_degree BIAWGN_CHECKS[] = {{7, 0.25475}, {8, 0.73438}, {9, 0.01087}};

/* Each seed gave the best waterfall in a simulation of the first 200 (long) or 48 (short). */
static const struct {
    const char* name;
    size_t n;
    uint64_t seed;
} CODES[] = {{"default", 51200, 79}, {"biawgn", 51200, 79}, {"short", 4096, 10}};

indel_ldpc_code* indel_ldpc_code_create(const char* name, indel_error* error)
{
    const indel_degrees variables = {BIAWGN_VARIABLES, COUNT(BIAWGN_VARIABLES)};
    const indel_degrees checks = {BIAWGN_CHECKS, COUNT(BIAWGN_CHECKS)};
    for (size_t i = 0; i < COUNT(CODES); i++)
        if (strcmp(name, CODES[i].name) == 0)
            return indel_ldpc_code_construct(variables, checks, CODES[i].n, CODES[i].seed, error);
    indel_fail(error, "there is no code named '%.100s': choose default, biawgn or short", name);
    return NULL;
}
