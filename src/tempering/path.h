/* The ways from a hot end to the posterior. */
#ifndef TEMPERING_PATH_H
#define TEMPERING_PATH_H

/* The numbers are part of the checkpoint's format. */
enum path_kind {
    PATH_POWER = 0,     /* prior x likelihood^beta */
    PATH_REFERENCE = 1, /* reference^(1 - beta) x posterior^beta */
    PATH_MODES = 2,     /* the same, with a mixture of the modes' parts as the reference */
    PATH_AUTO = 3,      /* the search decides */
};

static inline const char *path_name(enum path_kind path)
{
    static const char *const names[] = {"power", "reference", "modes", "auto"};
    return names[path];
}

#endif
