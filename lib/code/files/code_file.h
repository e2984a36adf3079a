/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Parity-check matrices in files (docs/codes.md). */
#ifndef INDEL_FILES_CODE_FILE_H
#define INDEL_FILES_CODE_FILE_H

#include "code/files/text.h"
#include "code/ldpc/ldpc_code.h"
#include <indel/scheme.h>

/* The first line tells the format. `name` is for messages. The tests vouch for a shipped file's
 * rank. */
indel_ldpc_code* indel_code_file_read(FILE* file, const char* name, bool is_shipped,
                                      indel_error* error);

/* Each reads what follows its first line. The matrix gets a lift of 1, and need not be indexed. */
bool indel_read_alist(indel_text* text, int columns, int rows, indel_ldpc_code* code);
bool indel_read_qc(indel_text* text, int columns, int rows, int lift, indel_ldpc_code* code);

/* The whole of a profile, for its code; or just its start. */
bool indel_read_profile(indel_text* text, indel_ldpc_code* code);
bool indel_read_settings(indel_text* text, indel_profile* profile);
bool indel_read_sizes(indel_text* text, indel_matrix* matrix); /* which come next */

#endif
