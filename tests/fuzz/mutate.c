/* Random bytes seldom get past the reader. This mutator puts hard operands in place of easy ones,
 * and tries again until the result is a problem. */
#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/text.h"
#include "targets.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);

enum {
    ATTEMPTS = 40
};

/* @ is the operand that is replaced, and $ another from the same text. */
static const char *const operands[] = {
    "0",         "1",        "2",       "(-1)",    "(1/2)",  "(-1/3)",      "7",
    "60",        "9999",     "1e-40",   "1e400",   "pi",     "sqrt(2)",     "exp(1)",
    "sin(pi)",   "log(3)",   "$",       "(-@)",    "(@+$)",  "(@-$)",       "(@*$)",
    "(@/$)",     "(@^$)",    "(@^2)",   "(@^3)",   "(1/@)",  "(@^(1/3))",   "(@+1)",
    "(@-@)",     "(@)'",     "exp(@)",  "exp(-@)", "log(@)", "sqrt(@)",     "sin(@)",
    "cos(@)",    "sinh(@)",  "cosh(@)", "tanh(@)", "@(0)",   "integral(@)", "@*sqrt(3)",
    "@*exp(-$)", "@*sin($)", "@*pi",    "@/(1+$)", "@'",     "taylor(@, 3)"};

static const char *const lines[] = {"\nnormalise: sums",
                                    "\nexpand: 0",
                                    "\nc1: -1/2",
                                    "\nc2: 1",
                                    "\nreport: @(1/2)",
                                    "\nreport: @'(inf)",
                                    "\nreport: integral(@*$)",
                                    "\nreport: log(@(0))",
                                    "\n#set @",
                                    "\n#set c0",
                                    "\nresidual: integral",
                                    "\nresidual: mean at 3 points of [0, 1]"};

typedef struct {
    size_t start;
    size_t end;
} range;

static size_t below(unsigned *seed, size_t bound)
{
    *seed = *seed * 1664525 + 1013904223;
    return (*seed >> 8) % bound;
}

/* The name or number at or after a random place. */
static range some_word(const text *source, unsigned *seed)
{
    const unsigned char *chars = (const unsigned char *)source->chars;
    size_t start = below(seed, source->length + 1);
    while (start < source->length && !isalnum(chars[start]))
        start++;
    size_t end = start;
    while (start > 0 && isalnum(chars[start - 1]))
        start--;
    while (isalnum(chars[end]))
        end++;
    return (range){start, end};
}

static text edited(const text *source, unsigned *seed)
{
    range word = some_word(source, seed);
    range other = some_word(source, seed);
    range cut = word;
    const char *form = operands[below(seed, sizeof operands / sizeof *operands)];
    if (below(seed, 8) == 0) {
        cut = (range){source->length, source->length};
        form = lines[below(seed, sizeof lines / sizeof *lines)];
    }
    text result = {0};
    text_append_bytes(&result, source->chars, cut.start);
    for (; *form != '\0'; form++) {
        range piece = *form == '@' ? word : other;
        if (*form == '@' || *form == '$')
            text_append_bytes(&result, source->chars + piece.start, piece.end - piece.start);
        else
            text_append_bytes(&result, form, 1);
    }
    text_append_bytes(&result, source->chars + cut.end, source->length - cut.end);
    return result;
}

static bool is_problem(const uint8_t *data, size_t size)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = NULL;
    bool is_read =
        mddim_problem_from_string(&problem, (const char *)data, size, "input", ctx) == MDDIM_OK;
    mddim_problem_free(problem);
    mddim_context_free(ctx);
    return is_read;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    text source = {0};
    text_append_bytes(&source, (const char *)data, size);
    bool is_read = false;
    for (int attempt = 0; attempt < ATTEMPTS && !is_read; attempt++) {
        if (below(&seed, 4) == 0) {
            memcpy(data, source.chars, source.length);
            size = LLVMFuzzerMutate(data, source.length, capacity);
        } else {
            text result = edited(&source, &seed);
            size = FLINT_MIN(result.length, capacity);
            memcpy(data, result.chars, size);
            text_clear(&result);
        }
        is_read = is_problem(data, size);
    }
    if (!is_read) {
        size = source.length;
        memcpy(data, source.chars, size);
    }
    text_clear(&source);
    return size;
}
