#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "process.h"

enum {
    MOST_LINKS = 40,
    PERMISSIONS = 0777,
    NEW_FILE_PERMISSIONS = 0666
};

/* The functions that return int here return 0 or an errno value. */

static bool report(job *run, const char *path, int error)
{
    return error == 0 || job_fail(run, EXIT_SYSTEM, "cannot write %s: %s", path, strerror(error));
}

/* `name` in the folder that holds `path`. */
static char *beside(const char *path, const char *name)
{
    const char *slash = strrchr(path, '/');
    int folder_length = slash != NULL && name[0] != '/' ? (int)(slash + 1 - path) : 0;
    return format_string("%.*s%s", folder_length, path, name);
}

char *output_target(const char *path)
{
    char *current = format_string("%s", path);
    char link[PATH_MAX];
    for (int i = 0; i < MOST_LINKS; i++) {
        ssize_t length = readlink(current, link, sizeof link - 1);
        if (length < 0)
            break;
        link[length] = '\0';
        char *next = beside(current, link);
        flint_free(current);
        current = next;
    }
    return current;
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool output_is_standard(const char *path)
{
    struct stat file, standard;
    return path == NULL || strcmp(path, "-") == 0 ||
           (stat(path, &file) == 0 && fstat(STDOUT_FILENO, &standard) == 0 &&
            is_same_file(&file, &standard));
}

bool output_is_stream(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 &&
           (!S_ISREG(file.st_mode) || strncmp(path, "/dev/fd/", strlen("/dev/fd/")) == 0 ||
            strncmp(path, "/proc/", strlen("/proc/")) == 0 || strcmp(path, "/dev/stderr") == 0);
}

static int why_unwritable(const char *path)
{
    struct stat file;
    if (stat(path, &file) == 0) {
        if (S_ISDIR(file.st_mode))
            return EISDIR;
        if (access(path, W_OK) != 0)
            return errno;
    } else if (errno != ENOENT) {
        return errno;
    }
    if (output_is_stream(path))
        return 0;
    char *target = output_target(path);
    char *folder = beside(target, ".");
    int error = access(folder, W_OK | X_OK) == 0 ? 0 : errno;
    flint_free(folder);
    flint_free(target);
    return error;
}

bool output_check(job *run, const char *path)
{
    return output_is_standard(path) || report(run, path, why_unwritable(path));
}

static int write_all(int descriptor, const char *bytes, size_t length)
{
    while (length > 0) {
        ssize_t written = write(descriptor, bytes, length);
        if (written < 0 && errno != EINTR)
            return errno;
        if (written > 0) {
            bytes += written;
            length -= written;
        }
    }
    return 0;
}

static int close_after(int descriptor, int error)
{
    return close(descriptor) != 0 && error == 0 ? errno : error;
}

static int write_stream(const char *path, const char *bytes, size_t length)
{
    int descriptor = open(path, O_WRONLY | O_APPEND | O_NOCTTY);
    return descriptor < 0 ? errno : close_after(descriptor, write_all(descriptor, bytes, length));
}

static mode_t permissions_for(const char *target)
{
    struct stat old;
    if (stat(target, &old) == 0)
        return old.st_mode & PERMISSIONS;
    mode_t mask = umask(0);
    umask(mask);
    return NEW_FILE_PERMISSIONS & ~mask;
}

/* Allocates nothing, since running out of memory would leave the temporary file behind. */
static int write_and_rename(char *temporary, const char *target, const char *bytes, size_t length)
{
    int descriptor = mkstemp(temporary);
    if (descriptor < 0)
        return errno;
    fchmod(descriptor, permissions_for(target)); /* some file systems have no permissions */
    int error = write_all(descriptor, bytes, length);
    if (error == 0 && fsync(descriptor) != 0 && errno != EINVAL)
        error = errno;
    error = close_after(descriptor, error);
    if (error == 0 && rename(temporary, target) != 0)
        error = errno;
    if (error != 0)
        unlink(temporary);
    return error;
}

static int replace_file(const char *path, const char *bytes, size_t length)
{
    char *target = output_target(path);
    char *temporary = beside(target, ".mddim-XXXXXX");
    sigset_t saved;
    process_hold_signals(&saved);
    int error = write_and_rename(temporary, target, bytes, length);
    process_release_signals(&saved);
    flint_free(temporary);
    flint_free(target);
    return error;
}

static bool write_standard(job *run, const char *bytes, size_t length)
{
    progress_clear(&run->progress);
    if (isatty(STDOUT_FILENO)) {
        print_safely(stdout, "%.*s", (int)FLINT_MIN(length, INT_MAX), bytes);
        return job_flush(run);
    }
    return job_flush(run) && report(run, "the output", write_all(STDOUT_FILENO, bytes, length));
}

bool output_write(job *run, const char *path, const char *bytes, size_t length)
{
    if (output_is_standard(path))
        return write_standard(run, bytes, length);
    return output_check(run, path) &&
           report(run, path,
                  (output_is_stream(path) ? write_stream : replace_file)(path, bytes, length));
}
