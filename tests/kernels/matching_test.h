/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Part of kernel_test.c: the matcher against the whole table of edit distances. */

/* Takes one more sample into a column of that table. */
static void extend_column(int* column, uint64_t pattern, bool is_one)
{
    int diagonal = column[0];
    for (int i = 1; i <= INDEL_PATTERN_BITS; i++) {
        const int changed = diagonal + ((pattern >> (i - 1) & 1) != is_one);
        const int slipped = 1 + (column[i] < column[i - 1] ? column[i] : column[i - 1]);
        diagonal = column[i];
        column[i] = changed < slipped ? changed : slipped;
    }
}

static void test_matching(void)
{
    indel_matcher m = {.max_edits = 15, .word_mask = 0x1FF};
    int columns[INDEL_PATTERNS][INDEL_PATTERN_BITS + 1];
    for (int p = 0; p < INDEL_PATTERNS; p++) {
        m.matches[1][p] = indel_random_next(&source);
        m.matches[0][p] = ~m.matches[1][p];
        m.rises[p] = UINT64_MAX;
        m.distances[p] = INDEL_PATTERN_BITS;
        for (int i = 0; i <= INDEL_PATTERN_BITS; i++)
            columns[p][i] = i;
    }
    for (int w = 0; w < INDEL_WORDS_SOUGHT; w++)
        m.words[w] = (uint32_t)below(512);
    uint32_t recent = 0;
    for (int chunk = 0; chunk < 30; chunk++) {
        const int count = chunk % 2 ? INDEL_MATCHED_CHUNK : 1 + below(INDEL_MATCHED_CHUNK);
        int8_t samples[INDEL_MATCHED_CHUNK];
        indel_match found[INDEL_MATCHED_CHUNK];
        for (int i = 0; i < count; i++)
            samples[i] = (int8_t)(below(256) - 128);
        const uint64_t ends = kernels->match(&m, samples, count, found);
        for (int i = 0; i < count; i++) {
            bool is_end = false;
            recent = (2 * recent + (samples[i] > 0)) % 512;
            for (int w = 0; w < INDEL_WORDS_SOUGHT; w++)
                is_end |= m.words[w] == recent;
            for (int p = 0; p < INDEL_PATTERNS; p++) {
                extend_column(columns[p], m.matches[1][p], samples[i] > 0);
                const int distance = columns[p][INDEL_PATTERN_BITS];
                expect("edit distance", distance, (double)found[i].distances[p], 0);
                is_end |= distance <= m.max_edits;
            }
            expect("recent signs", recent, found[i].recent, 0);
            expect("a match's end", is_end, (double)(ends >> i & 1), 0);
        }
    }
}
