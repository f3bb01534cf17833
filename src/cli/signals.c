#include "cli/signals.h"

#include "base/memory.h"
#include "trace/disk.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static volatile sig_atomic_t is_asked_to_stop;
static bool ignores_hangup;
static char crash_opening[64];

static const struct {
    int number;
    const char *name;
} crashes[] = {
    {SIGSEGV, "SIGSEGV, a segmentation fault"},
    {SIGBUS, "SIGBUS, a bus error"},
    {SIGFPE, "SIGFPE, an arithmetic fault"},
    {SIGILL, "SIGILL, an illegal instruction"},
    {SIGABRT, "SIGABRT, an abort"},
};

static void handle(int number, void (*handler)(int), int flags)
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void on_stop(int number)
{
    is_asked_to_stop = number;
    /* Whoever read the messages may be gone, and the run must still live to save itself. */
    handle(SIGPIPE, SIG_IGN, 0);
}

static void note_nohup(void)
{
    struct sigaction inherited;
    ignores_hangup = sigaction(SIGHUP, NULL, &inherited) == 0 && inherited.sa_handler == SIG_IGN;
}

/* This runs before the constructors of shared libraries, of which UCX's takes SIGHUP. */
__attribute__((section(".preinit_array"), used)) static void (*const early)(void) = note_nohup;

void signals_catch_stops(void)
{
    static const int stops[] = {SIGUSR1, SIGUSR2, SIGTERM, SIGXCPU};
    for (size_t i = 0; i < COUNT_OF(stops); i++)
        handle(stops[i], on_stop, SA_RESTART);
    handle(SIGHUP, ignores_hangup ? SIG_IGN : on_stop, SA_RESTART);
    handle(SIGINT, on_stop, SA_RESTART | (int)SA_RESETHAND);
    /* A file that outgrows its limit is then a write that fails, with a message. */
    handle(SIGXFSZ, SIG_IGN, 0);
}

bool signals_ask_to_stop(void)
{
    return is_asked_to_stop != 0;
}

/* The innermost file on the stack that is not the C library. Frame 0 is the handler's own. */
static const char *crashed_file(void *const *frames, int count)
{
    Dl_info place;
    for (int i = 1; i < count; i++)
        if (dladdr(frames[i], &place) && place.dli_fname && !strstr(place.dli_fname, "/libc.so") &&
            !strstr(place.dli_fname, "vdso"))
            return place.dli_fname;
    return "an unknown place";
}

static void on_crash(int number)
{
    alarm(2); /* should a broken process hang in here, this ends it */
    void *frames[16];
    const int count = backtrace(frames, COUNT_OF(frames));
    const char *name = "";
    for (size_t i = 0; i < COUNT_OF(crashes); i++)
        name = crashes[i].number == number ? crashes[i].name : name;
    const char *const parts[] = {crash_opening, crashed_file(frames, count), " with ", name,
                                 "; --resume goes on from the last checkpoint\n"};
    char line[1024], *end = line;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        end = mempcpy(end, parts[i], strnlen(parts[i], sizeof line - (size_t)(end - line)));
    disk_write(STDERR_FILENO, line, (size_t)(end - line));
    _exit(STATUS_FAILED);
}

void signals_explain_crashes(size_t rank)
{
    snprintf(crash_opening, sizeof crash_opening, "mmhmc: rank %zu crashed in ", rank);
    void *frame = NULL;
    backtrace(&frame, 1); /* its first call loads a library, which a handler must not do */
    static char spare_stack[1 << 16]; /* for a crash that used up the stack */
    sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);
    for (size_t i = 0; i < COUNT_OF(crashes); i++)
        handle(crashes[i].number, on_crash, SA_ONSTACK | (int)SA_RESETHAND);
}
