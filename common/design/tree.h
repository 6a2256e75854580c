/*
 * The team of searchers. They work apart for a counted amount, and then meet to share cuts, designs and open
 * branches. So the result does not depend on which thread is faster, or on whether there are two.
 */
#ifndef DESIGN_TREE_H
#define DESIGN_TREE_H

#include "design/search.h"

typedef struct {
    Search search;
    Frontier frontier;
    bool improves; /* in this round, rather than exploring */
} Searcher;

typedef struct {
    const Model *model;
    Limits limits;
    Searcher *searchers; /* after a meeting the first knows the best design */
    int count;
    Frontier frontier;
    double clock;                  /* the work that each searcher has been given */
    double improving, improved_at; /* the work that went to heuristics; the clock at the last better design */
} Tree;

void tree_make(Tree *tree, const Model *model, const Limits *limits);
void tree_free(Tree *tree);

/* Until the best design is proven, or a limit is met. */
void tree_search(Tree *tree);

/* No design costs less, sunk cost aside. INFINITY where there is none. */
double tree_bound(const Tree *tree);

#endif
