/* Tells files that are no tables by how their text begins. */
#ifndef INPUT_TABLE_FOREIGN_H
#define INPUT_TABLE_FOREIGN_H

enum foreign_kind {
    FOREIGN_GRAPHML,
    FOREIGN_GML,
    FOREIGN_PAJEK,
    FOREIGN_OTHER,
};

struct foreign {
    enum foreign_kind kind;
    const char *name, *advice;
};

/* NULL if the text may be a table. */
const struct foreign *foreign_detect(const char *text);

#endif
