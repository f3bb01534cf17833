#include "trace/lock.h"

#include "base/clock.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* The lock belongs to the open file, so two runs in one process also exclude each other. */
static bool try_lock(int file, short type)
{
    struct flock whole = {.l_type = type, .l_whence = SEEK_SET};
    return fcntl(file, F_OFD_SETLK, &whole) == 0 ||
           (errno == EINVAL && fcntl(file, F_SETLK, &whole) == 0);
}

/* A job that finishes removes its lock file, which another may have opened just before. */
static bool is_current(int file, const char *path)
{
    struct stat opened, named;
    return fstat(file, &opened) == 0 && stat(path, &named) == 0 && opened.st_ino == named.st_ino;
}

/* The first line is for the message that a second job gets. The second makes the text unique. */
static void sign(int file)
{
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    const char *job = getenv("SLURM_JOB_ID");
    if (ftruncate(file, 0) == 0)
        dprintf(file, "process %d on %s%s%s\n%.9f\n", (int)getpid(), host,
                job ? ", SLURM job " : "", job ? job : "", clock_wall());
}

static struct lock_signature read_signature(int file)
{
    struct lock_signature signature = {""};
    return pread(file, signature.text, sizeof signature.text - 1, 0) > 0
               ? signature
               : (struct lock_signature){""};
}

static enum status refuse(int file, const struct folder *folder, struct error *error)
{
    struct lock_signature signature = read_signature(file);
    signature.text[strcspn(signature.text, "\n")] = '\0';
    struct text holder = {0};
    text_append_printable(&holder, *signature.text ? signature.text : "just starting");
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
        const bool is_locked = try_lock(file, F_WRLCK);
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

/* A lock for reading keeps off a new job, which asks for one for writing, just as well. */
struct lock_signature lock_share(int lock)
{
    disk_sync(lock);
    try_lock(lock, F_RDLCK);
    return read_signature(lock);
}

int lock_join(const struct folder *folder, const struct lock_signature *signature)
{
    const int file = open(folder_file(folder, FOLDER_LOCK).text, O_RDWR | O_CLOEXEC);
    if (file < 0)
        return -1;
    const bool is_contested = !try_lock(file, F_RDLCK) && (errno == EAGAIN || errno == EACCES);
    if (!is_contested && *signature->text &&
        strcmp(read_signature(file).text, signature->text) == 0)
        return file;
    close(file);
    return -1;
}

void lock_release(int lock, const struct folder *folder)
{
    if (lock < 0)
        return;
    unlink(folder_file(folder, FOLDER_LOCK).text);
    close(lock);
    rmdir(folder->path.text);
}
