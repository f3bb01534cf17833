/* Tells which form a network's file has, and hands it to that form's reader. */
#ifndef INPUT_NETWORK_FORM_H
#define INPUT_NETWORK_FORM_H

#include "input/network/reader.h"

/* Reads the file or the inline matrix, with the keys that a network and a covariate share. */
enum status form_read(struct network_reader *reader);

#endif
