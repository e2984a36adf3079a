/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/files/code_file.h"

#include "base/support/fail.h"
#include "code/ldpc/import.h"

static const char* const HEADERS =
    "the first line must have two numbers (alist) or three (.qc): above a table of shifts, give "
    "its block columns, block rows and block size";

static bool read_matrix(indel_text* t, indel_ldpc_code* code)
{
    if (indel_text_begins_with(t, "%%matrixmarket"))
        return indel_text_fail(t, "this is a Matrix Market file, which needs SciPy: convert it "
                                  "with gr_indel code FILE --alist OUT");
    if (indel_text_goes_on(t) && t->next == '-')
        return indel_text_fail(t, "%s", HEADERS);
    if (t->next == 'g')
        return indel_read_profile(t, code);
    long columns = 0;
    long rows = 0;
    long lift = 0;
    if (!indel_text_number(t, "the number of columns", 1, INDEL_MAX_CODE_LENGTH, &columns) ||
        !indel_text_number(t, "the number of rows", 1, INDEL_MAX_CODE_LENGTH, &rows))
        return false;
    const long most = INDEL_MAX_CODE_LENGTH / (columns > rows ? columns : rows);
    if (!indel_text_line_ends(t) &&
        !indel_text_number(t, "for this many blocks, their size", 1, most, &lift))
        return false;
    if (!indel_text_line_ends(t))
        return indel_text_fail(t, "%s", HEADERS);
    return lift > 0 ? indel_read_qc(t, (int)columns, (int)rows, (int)lift, code)
                    : indel_read_alist(t, (int)columns, (int)rows, code);
}

static bool read_end(indel_text* t)
{
    return !indel_text_goes_on(t) ||
           indel_text_fail(t, "there is more here than the sizes at the top call for");
}

indel_ldpc_code* indel_code_file_read(FILE* file, const char* name, bool is_shipped,
                                      indel_error* error)
{
    indel_text text;
    indel_text_open(&text, file, name, error);
    indel_ldpc_code* code = indel_object_create(sizeof *code, error);
    const bool read = code && read_matrix(&text, code) && read_end(&text);
    if (!indel_text_close(&text) || !read) {
        indel_ldpc_code_destroy(code);
        return NULL;
    }
    code->has_parity_last = is_shipped;
    indel_error cause = {0};
    code = indel_ldpc_code_import(code, &cause);
    if (!code && error) {
        indel_fail(error, "%s: %s", indel_short_path(name), cause.message);
        error->status = cause.status;
    }
    return code;
}
