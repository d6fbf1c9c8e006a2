#include "reserve.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "output.h"

/* A file that exists is known by its inode, and any other by its folder's and its name there. */
struct reserved_file {
    struct stat status;
    char *new_name; /* NULL if the file exists */
    char *path;     /* as it was given */
    char *role;     /* for messages */
};

static bool is_same(const reserved_file *a, const reserved_file *b)
{
    if (a->status.st_dev != b->status.st_dev || a->status.st_ino != b->status.st_ino)
        return false;
    return a->new_name == NULL || b->new_name == NULL ? a->new_name == b->new_name
                                                      : strcmp(a->new_name, b->new_name) == 0;
}

/* False for a device or a pipe, which loses nothing by being shared. */
static bool identify_output(reserved_file *file, const char *path)
{
    if (stat(path, &file->status) == 0)
        return S_ISREG(file->status.st_mode);
    char *target = output_target(path);
    const char *slash = strrchr(target, '/');
    const char *name = slash != NULL ? slash + 1 : target;
    char *folder = format_string("%.*s.", (int)(name - target), target);
    bool found = stat(folder, &file->status) == 0;
    file->new_name = found ? format_string("%s", name) : NULL;
    flint_free(folder);
    flint_free(target);
    return found;
}

static bool is_open_as(const reserved_file *file, int descriptor)
{
    reserved_file open_file = {0};
    return fstat(descriptor, &open_file.status) == 0 && is_same(file, &open_file);
}

static const reserved_file *find(const job *run, const reserved_file *file)
{
    for (slong i = 0; i < run->file_count; i++)
        if (is_same(run->files + i, file))
            return run->files + i;
    return NULL;
}

static void add(job *run, reserved_file file, const char *path)
{
    file.path = format_string("%s", path);
    run->files = flint_realloc(run->files, (run->file_count + 1) * sizeof *run->files);
    run->files[run->file_count++] = file;
}

bool reserve_input(job *run, const char *path)
{
    reserved_file file = {0};
    bool is_standard = strcmp(path, "-") == 0;
    if ((is_standard ? fstat(STDIN_FILENO, &file.status) : stat(path, &file.status)) != 0 ||
        !S_ISREG(file.status.st_mode))
        return true;
    file.role = is_standard ? format_string("standard input") : format_string("the input %s", path);
    add(run, file, path);
    if (!is_open_as(&file, STDOUT_FILENO) ||
        (run->may_append_to_input && (fcntl(STDOUT_FILENO, F_GETFL) & O_APPEND) != 0))
        return true;
    run->options.json = false; /* even the report of this failure would land in the input */
    return job_fail(run, EXIT_BAD_INPUT, "standard output and %s are the same file%s", file.role,
                    file.status.st_size == 0 ? ", which the shell has emptied" : "");
}

bool reserve_output(job *run, const char *path, const char *option)
{
    reserved_file file = {0};
    if (!output_check(run, path))
        return false;
    if (!identify_output(&file, path))
        return true;
    const reserved_file *earlier = find(run, &file);
    const char *other = earlier != NULL ? earlier->role : NULL;
    if (other == NULL && is_open_as(&file, STDOUT_FILENO))
        other = "standard output";
    if (other == NULL && is_open_as(&file, STDERR_FILENO) && !output_is_stream(path))
        other = "standard error";
    file.role = format_string("%s (of %s)", path, option);
    add(run, file, path);
    return other == NULL ||
           job_fail(run, EXIT_BAD_INPUT, "%s is the same file as %s; choose another name",
                    file.role, other);
}

void reserved_clear(job *run)
{
    for (slong i = 0; i < run->file_count; i++) {
        flint_free(run->files[i].new_name);
        flint_free(run->files[i].path);
        flint_free(run->files[i].role);
    }
    flint_free(run->files);
}

/* output_write makes a new file, so one that it wrote has another inode. */
bool is_left_over(const job *run, const char *path)
{
    reserved_file file = {0};
    const reserved_file *before = stat(path, &file.status) == 0 ? find(run, &file) : NULL;
    return before != NULL && strcmp(before->path, path) == 0;
}

void set_aside(job *run, const char *path)
{
    if (!is_left_over(run, path))
        return;
    struct stat taken;
    char *aside = format_string("%s.old", path);
    for (slong number = 2; lstat(aside, &taken) == 0; number++) {
        flint_free(aside);
        aside = format_string("%s.old%ld", path, number);
    }
    if (rename(path, aside) == 0)
        job_warn(run, "%s was left by an earlier run, and is renamed %s", path, aside);
    else
        job_fail(run, EXIT_SYSTEM, "%s was left by an earlier run, and cannot be renamed: %s", path,
                 strerror(errno));
    flint_free(aside);
}
