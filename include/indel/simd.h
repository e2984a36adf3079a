/* Which vector kernels run. */
#ifndef INDEL_SIMD_H
#define INDEL_SIMD_H

#include <indel/error.h>

#ifdef __cplusplus
extern "C" {
#endif

/* "avx512", "avx2" or "generic": the best that this processor has, unless the environment variable
 * INDEL_SIMD names one. An object keeps the kernels that it was created with. */
const char* indel_simd_name(indel_error* error);

#ifdef __cplusplus
}
#endif
#endif
