/* Each system has its own call for the bounds of a stack, which strict POSIX hides. */
#define _GNU_SOURCE
#define _DARWIN_C_SOURCE

#include "base/stack.h"

#include <pthread.h>
#include <stdint.h>
#ifdef __linux__
#include <sys/syscall.h>
#include <unistd.h>
#endif

enum {
    RESERVED_BYTES = 32 << 10, /* a solve or a proof of a shallow problem takes about 24 KiB */
    BYTES_PER_LEVEL = 1 << 10  /* an optimised walk takes at most a third of this */
};

/* The lowest address of this thread's stack, or 0. */
static uintptr_t find_stack_end(void)
{
#if defined __APPLE__
    pthread_t self = pthread_self();
    return (uintptr_t)pthread_get_stackaddr_np(self) - pthread_get_stacksize_np(self);
#elif defined __linux__
#ifndef __GLIBC__
    /* For the first thread, musl tells only how far the stack has grown. */
    if (syscall(SYS_gettid) == getpid())
        return 0;
#endif
    pthread_attr_t attributes;
    void *end = NULL;
    size_t size = 0;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
        pthread_attr_getstack(&attributes, &end, &size);
        pthread_attr_destroy(&attributes);
    }
    return (uintptr_t)end;
#else
    return 0;
#endif
}

bool stack_holds(slong depth)
{
    /* Asking reads a file in /proc, so each thread asks once. */
    static _Thread_local bool is_known;
    static _Thread_local uintptr_t end;
    if (!is_known)
        end = find_stack_end();
    is_known = true;
    /* On a coroutine's stack, which lies elsewhere, the difference is huge. */
    uintptr_t room = (uintptr_t)__builtin_frame_address(0) - end;
    return room >= RESERVED_BYTES + (uintptr_t)depth * BYTES_PER_LEVEL;
}
