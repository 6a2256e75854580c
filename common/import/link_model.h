/* Whether a file's links run one way or both, and the change from the one kind to the other. */
#ifndef IMPORT_LINK_MODEL_H
#define IMPORT_LINK_MODEL_H

#include "import/draft.h"

/* The key of a link's `installed=none`: its capacity of 0 is stated, and does not mean that none is known. */
#define NOTHING_INSTALLED "installed"

/* Adds a link called A_B, or A_B_2 and so on where that is taken. Returns its position, or -1. */
int network_add_unnamed_link(Network *network, int a, int b, Error *error);

/* Whether each link has an opposite with the same capacity. */
bool network_is_mirrored(const Network *network);

/* Chooses the link model from the options and the file's word, and joins or doubles the links to suit. */
bool link_model_settle(Draft *draft, Error *error);

#endif
