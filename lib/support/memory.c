#include "support/memory.h"

#include "support/fail.h"
#include <string.h>
#include <volk/volk_malloc.h>

enum { ALIGNMENT = 64 };

void* indel_pool_reserve(indel_pool* pool, size_t count, size_t size)
{
    void** block = pool->failed ? NULL : volk_malloc(ALIGNMENT + count * size, ALIGNMENT);
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    *block = pool->newest;
    pool->newest = block;
    return (char*)block + ALIGNMENT;
}

void* indel_pool_take(indel_pool* pool, size_t count, size_t size)
{
    void* memory = indel_pool_reserve(pool, count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

bool indel_pool_check(const indel_pool* pool, indel_error* error)
{
    if (pool->failed && error) {
        indel_fail(error, "out of memory: use a shorter code, or smaller delays");
        error->status = INDEL_NO_MEMORY;
    }
    return !pool->failed;
}

void indel_pool_free(indel_pool pool)
{
    while (pool.newest) {
        void** block = pool.newest;
        pool.newest = *block;
        volk_free(block);
    }
}

void* indel_object_create(size_t size, indel_error* error)
{
    indel_pool pool = {0};
    indel_pool* object = indel_pool_take(&pool, 1, size);
    if (object)
        *object = pool;
    else
        indel_pool_check(&pool, error);
    return object;
}
