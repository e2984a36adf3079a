#include "support/memory.h"

#include "support/fail.h"
#include <stdint.h>
#include <stdlib.h>

enum { ALIGNMENT = 64 };

static void* add_block(indel_pool* pool, void** block)
{
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    *block = pool->newest;
    pool->newest = block;
    return (char*)block + ALIGNMENT - (uintptr_t)block % ALIGNMENT;
}

void* indel_pool_reserve(indel_pool* pool, size_t count, size_t size)
{
    return add_block(pool, pool->failed ? NULL : malloc(ALIGNMENT + count * size));
}

/* Unlike memset, calloc leaves fresh pages untouched. */
void* indel_pool_take(indel_pool* pool, size_t count, size_t size)
{
    return add_block(pool, pool->failed ? NULL : calloc(1, ALIGNMENT + count * size));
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
        free(block);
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
