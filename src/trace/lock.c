#include "trace/lock.h"

#include "base/clock.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* The lock belongs to the open file, so two runs in one process also exclude each other. */
static bool try_lock(int file)
{
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    return fcntl(file, F_OFD_SETLK, &whole) == 0 ||
           (errno == EINVAL && fcntl(file, F_SETLK, &whole) == 0);
}

/* A job that finishes removes its lock file, which another may have opened just before. */
static bool is_current(int file, const char *path)
{
    struct stat opened, named;
    return fstat(file, &opened) == 0 && stat(path, &named) == 0 && opened.st_ino == named.st_ino;
}

/* Only for the message that a second job gets, so a failure does not matter. */
static void sign(int file)
{
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    const char *job = getenv("SLURM_JOB_ID");
    if (ftruncate(file, 0) == 0)
        dprintf(file, "process %d on %s%s%s", (int)getpid(), host, job ? ", SLURM job " : "",
                job ? job : "");
}

static enum status refuse(int file, const struct folder *folder, struct error *error)
{
    char signature[400] = "";
    struct text holder = {0};
    text_append_printable(
        &holder, read(file, signature, sizeof signature - 1) > 0 ? signature : "just starting");
    error_write(error, "%s is in use by another job (%s)", folder->output.text,
                text_string(&holder));
    text_free(&holder);
    return STATUS_BAD_INPUT;
}

enum status lock_acquire(int *lock, const struct folder *folder, double patience,
                         struct text *warnings, struct error *error)
{
    const struct path path = folder_file(folder, FOLDER_LOCK);
    const double deadline = clock_wall() + patience;
    *lock = -1;
    for (;;) {
        if (mkdir(folder->path.text, 0777) != 0 && errno != EEXIST)
            return BAD_INPUT(error, "cannot write %s: %s", folder->output.text, strerror(errno));
        const int file = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (file < 0 && (errno != ENOENT || clock_wall() > deadline))
            return BAD_INPUT(error, "cannot write in %s: %s", folder->path.text, strerror(errno));
        if (file < 0)
            continue;
        const bool is_locked = try_lock(file);
        const bool is_contested = !is_locked && (errno == EAGAIN || errno == EACCES);
        if (!is_locked && !is_contested)
            text_warn(warnings,
                      "cannot lock %s (%s), so nothing keeps a second job off "
                      "this output",
                      path.text, strerror(errno));
        if (!is_contested && is_current(file, path.text)) {
            sign(file);
            *lock = file;
            return STATUS_OK;
        }
        const enum status status =
            is_contested && clock_wall() >= deadline ? refuse(file, folder, error) : STATUS_OK;
        close(file);
        TRY(status);
        clock_sleep(0.05);
    }
}

void lock_release(int lock, const struct folder *folder)
{
    if (lock < 0)
        return;
    unlink(folder_file(folder, FOLDER_LOCK).text);
    close(lock);
    rmdir(folder->path.text);
}
