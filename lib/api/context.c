/* Contexts, threads and the version. */
#include "base/context.h"
#include "base/parallel.h"

mddim_context *mddim_context_new(void)
{
    return context_new();
}

void mddim_context_free(mddim_context *ctx)
{
    context_free(ctx);
}

const char *mddim_context_message(const mddim_context *ctx)
{
    return context_message(ctx);
}

char *mddim_context_take_warnings(mddim_context *ctx)
{
    return context_take_warnings(ctx);
}

void mddim_context_set_progress(mddim_context *ctx, mddim_progress callback, void *data)
{
    ctx->progress = callback;
    ctx->progress_data = data;
}

void mddim_context_set_memory_limit(mddim_context *ctx, size_t bytes)
{
    ctx->memory_limit = bytes;
}

void mddim_use_own_threads(slong threads)
{
    parallel_use_own_threads(threads);
}

const char *mddim_version(void)
{
    return MDDIM_VERSION_STRING;
}
