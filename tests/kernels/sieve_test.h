/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Part of kernel_test.c: the sieve against a look-up of each window. */

static bool passes(const indel_sieve* sieve, uint64_t window)
{
    uint64_t key = 0;
    for (int bit = 0; bit < 64; bit++)
        key |= ((window >> bit ^ window >> sieve->first[bit % 2]) & sieve->mask >> bit & 1) << bit;
    uint32_t hash;
    INDEL_NGRAM_HASH(hash, sieve, (uint32_t)key, (uint32_t)(key >> 32));
    return sieve->filter[hash / 32] >> hash % 32 & 1;
}

static void test_sieve(void)
{
    enum { HASH_BITS = 12, WINDOWS = INDEL_SIEVED_WINDOWS + 32 };
    uint32_t filter[(1 << HASH_BITS) / 32], windows[WINDOWS];
    for (int round = 0; round < 8; round++) {
        const indel_sieve sieve = {
            indel_random_next(&source), {2 * below(32), 2 * below(32) + 1}, HASH_BITS, filter};
        for (size_t i = 0; i < sizeof filter / sizeof *filter; i++)
            filter[i] = (uint32_t)indel_random_next(&source);
        for (int i = 0; i < WINDOWS; i++)
            windows[i] = (uint32_t)indel_random_next(&source);
        const int count = round == 0 ? INDEL_SIEVED_WINDOWS : below(INDEL_SIEVED_WINDOWS);
        uint16_t passed[INDEL_SIEVED_WINDOWS] = {0};
        const int listed = kernels->sieve(&sieve, windows, count, passed);
        int expected = 0;
        for (int i = 0; i < count; i++)
            if (passes(&sieve, windows[i] | (uint64_t)windows[i + 32] << 32))
                expect("a window that passes", i, passed[expected++], 0);
        expect("the windows that pass", expected, listed, 0);
    }
}
