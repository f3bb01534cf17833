#ifndef BASE_MATRIX_H
#define BASE_MATRIX_H

#include <stddef.h>

/* A matrix as users write it: by rows. A vector is one row. The holder frees `values`. */
struct matrix {
    size_t rows, columns;
    double *values;
};

#endif
