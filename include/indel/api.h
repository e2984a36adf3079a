/* What lies between these two is exported from libindel, with C linkage. All else is hidden. */
#ifndef INDEL_API_H
#define INDEL_API_H

#ifdef __cplusplus
#define INDEL_BEGIN_API                                                                            \
    _Pragma("GCC visibility push(default)") extern "C"                                             \
    {
#define INDEL_END_API                                                                              \
    }                                                                                              \
    _Pragma("GCC visibility pop")
#else
#define INDEL_BEGIN_API _Pragma("GCC visibility push(default)")
#define INDEL_END_API _Pragma("GCC visibility pop")
#endif

#endif
