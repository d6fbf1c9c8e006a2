/* The entry point of libFuzzer. The build names the target. */
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/time.h>
#include <time.h>

#include "targets.h"

enum {
    HANG_SECONDS = 10
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Cancelling slow inputs keeps the fuzzer moving, and tries the paths that clean up. */
static int is_late(const char *stage, slong done, slong total, void *start)
{
    (void)stage, (void)done, (void)total;
    return clock() - *(const clock_t *)start > CLOCKS_PER_SEC / 2;
}

static void report_hang(int signal_number)
{
    (void)signal_number;
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* The timeout of libFuzzer is in wall time, which on a busy machine proves nothing. */
    sigaction(SIGPROF, &(struct sigaction){.sa_handler = report_hang}, NULL);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = HANG_SECONDS}, NULL);
    clock_t start = clock();
    mddim_context *ctx = mddim_context_new();
    mddim_context_set_progress(ctx, is_late, &start);
    FUZZ_TARGET((const char *)data, size, ctx);
    mddim_context_free(ctx);
    setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
    return 0;
}
