/* The store behind expressions, for the builders and the reader of problem files. */
#ifndef MDDIM_EXPR_POOL_H
#define MDDIM_EXPR_POOL_H

#include "expr/expr.h"

/* The one node with the kind, function, operands, value, index, derivative and name of `key`. */
const expr *pool_intern(expr_pool *pool, const expr *key);
/* The place of the nodes made from now on. At line 0 they take the place of an operand. */
void pool_set_place(expr_pool *pool, place where);
/* Hands a block from FLINT's allocator to the pool, which frees it at its end. */
void *pool_adopt(expr_pool *pool, void *block);
/* About how much memory the pool's own nodes hold. */
size_t pool_bytes(const expr_pool *pool);

/* Gives the image of a node from those of its operands, which a leaf does not have. */
typedef const expr *(*node_rule)(expr_pool *pool, const expr *e, const expr *left,
                                 const expr *right, const void *data);
/* The image of the root. The rule meets each node once, operands first. */
const expr *expr_map_nodes(expr_pool *pool, const expr *root, node_rule rule, const void *data);
/* The operation of e, which is no leaf, on other operands. */
const expr *expr_with_operands(expr_pool *pool, const expr *e, const expr *left, const expr *right);

#endif
