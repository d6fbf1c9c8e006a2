/* Each node is expanded as a polynomial in atoms, the nodes that cannot be expanded. So
 * (1 - x)*(1 + x) is seen to be even, although its factors have no parity. */
#include "proof/check/rectangle/elliptic.h"

#include "base/memory.h"

enum {
    MAX_ATOMS = 48,
    MAX_TERMS = 20000, /* products of terms in one multiplication */
    MAX_POWER = 64
};

/* The parity of a product is the product of the parities. */
typedef enum {
    ODD = -1,
    MIXED = 0,
    EVEN = 1
} parity;

typedef struct {
    parity parity;
    bool is_expanded;
    fmpq_mpoly_t polynomial;
    slong reciprocal; /* the atom 1/node, counted from 1; 0 until it is needed */
} expansion;

typedef struct {
    fmpq_mpoly_ctx_t ring;
    parity atoms[MAX_ATOMS];
    slong atom_count;
} expander;

static parity operator_parity(const expr *e, parity a, parity b)
{
    slong power = 0;
    switch (e->kind) {
    case EXPR_NEG:
        return a;
    case EXPR_FUNCTION:
        return a == ODD ? (parity)function_parity_sign(e->function) : a;
    case EXPR_ADD:
    case EXPR_SUB:
        return a == b ? a : MIXED;
    case EXPR_MUL:
    case EXPR_DIV:
        return a * b;
    default:
        if (expr_get_si(&power, e->right))
            return power % 2 == 0 ? a * a : a;
        return a == EVEN && b == EVEN ? EVEN : MIXED;
    }
}

static parity polynomial_parity(const expander *x, const fmpq_mpoly_t polynomial)
{
    parity common = EVEN;
    for (slong i = 0; i < fmpq_mpoly_length(polynomial, x->ring); i++) {
        ulong powers[MAX_ATOMS];
        fmpq_mpoly_get_term_exp_ui(powers, polynomial, i, x->ring);
        parity term = EVEN;
        for (slong k = 0; k < x->atom_count; k++)
            if (powers[k] > 0)
                term *= powers[k] % 2 == 0 ? x->atoms[k] * x->atoms[k] : x->atoms[k];
        if (i > 0 && term != common)
            return MIXED;
        common = term;
    }
    return common;
}

/* Its number, counted from 1; 0 if there is no room. */
static slong new_atom(expander *x, parity p)
{
    if (x->atom_count == MAX_ATOMS)
        return 0;
    x->atoms[x->atom_count++] = p;
    return x->atom_count;
}

static bool multiply(const expander *x, fmpq_mpoly_t out, const fmpq_mpoly_t a,
                     const fmpq_mpoly_t b)
{
    if (fmpq_mpoly_length(a, x->ring) * fmpq_mpoly_length(b, x->ring) > MAX_TERMS ||
        fmpq_mpoly_total_degree_si(a, x->ring) > MAX_TERMS ||
        fmpq_height_bits(a->content) > MAX_TERMS)
        return false;
    fmpq_mpoly_mul(out, a, b, x->ring);
    return true;
}

static bool divide(expander *x, fmpq_mpoly_t out, const expansion *a, expansion *b)
{
    if (fmpq_mpoly_is_fmpq(b->polynomial, x->ring) && !fmpq_mpoly_is_zero(b->polynomial, x->ring))
        return fmpq_mpoly_divides(out, a->polynomial, b->polynomial, x->ring);
    if (b->reciprocal == 0)
        b->reciprocal = new_atom(x, b->parity);
    if (b->reciprocal == 0)
        return false;
    fmpq_mpoly_gen(out, b->reciprocal - 1, x->ring);
    return multiply(x, out, out, a->polynomial);
}

static bool raise_to(const expander *x, fmpq_mpoly_t out, const expansion *a, const expr *exponent)
{
    slong power = 0;
    bool done = expr_get_si(&power, exponent) && power >= 0 && power <= MAX_POWER;
    fmpq_mpoly_one(out, x->ring);
    for (slong i = 0; done && i < power; i++)
        done = multiply(x, out, out, a->polynomial);
    return done;
}

static bool expand_operator(expander *x, fmpq_mpoly_t out, const expr *e, const expansion *a,
                            expansion *b)
{
    switch (e->kind) {
    case EXPR_NEG:
        fmpq_mpoly_neg(out, a->polynomial, x->ring);
        return true;
    case EXPR_ADD:
        fmpq_mpoly_add(out, a->polynomial, b->polynomial, x->ring);
        return true;
    case EXPR_SUB:
        fmpq_mpoly_sub(out, a->polynomial, b->polynomial, x->ring);
        return true;
    case EXPR_MUL:
        return multiply(x, out, a->polynomial, b->polynomial);
    case EXPR_DIV:
        return divide(x, out, a, b);
    case EXPR_POW:
        return raise_to(x, out, a, e->right);
    default:
        return false;
    }
}

static void expand_node(expander *x, expansion *all, const expr *const *nodes, slong i,
                        const expr *variable)
{
    const expr *e = nodes[i];
    expansion *out = &all[i];
    out->parity = variable != NULL && e == variable ? ODD : EVEN;
    if (e->kind == EXPR_NUMBER) {
        fmpq_mpoly_set_fmpq(out->polynomial, e->value, x->ring);
        out->is_expanded = true;
    } else if (!expr_is_leaf(e)) {
        expansion *a = &all[expr_position(nodes, i, e->left)];
        expansion *b = e->right != NULL ? &all[expr_position(nodes, i, e->right)] : a;
        out->parity = operator_parity(e, a->parity, b->parity);
        out->is_expanded =
            a->is_expanded && b->is_expanded && expand_operator(x, out->polynomial, e, a, b);
    }
    if (out->is_expanded) {
        if (out->parity == MIXED)
            out->parity = polynomial_parity(x, out->polynomial);
        return;
    }
    slong atom = new_atom(x, out->parity);
    out->is_expanded = atom > 0;
    if (out->is_expanded)
        fmpq_mpoly_gen(out->polynomial, atom - 1, x->ring);
}

/* Every node that some roots reach, expanded. */
typedef struct {
    expander x;
    slong count;
    const expr **nodes;
    expansion *all;
} expansions;

static void expansions_init(expansions *list, const expr *const *roots, slong root_count,
                            const expr *variable)
{
    *list = (expansions){.count = 0};
    fmpq_mpoly_ctx_init(list->x.ring, MAX_ATOMS, ORD_LEX);
    list->nodes = expr_nodes(&list->count, roots, root_count, false);
    list->all = array_new(list->count, sizeof *list->all);
    for (slong i = 0; i < list->count; i++) {
        fmpq_mpoly_init(list->all[i].polynomial, list->x.ring);
        expand_node(&list->x, list->all, list->nodes, i, variable);
    }
}

static void expansions_clear(expansions *list)
{
    for (slong i = 0; i < list->count; i++)
        fmpq_mpoly_clear(list->all[i].polynomial, list->x.ring);
    flint_free(list->all);
    flint_free(list->nodes);
    fmpq_mpoly_ctx_clear(list->x.ring);
}

static const expansion *expansion_of(const expansions *list, const expr *e)
{
    return &list->all[expr_position(list->nodes, list->count, e)];
}

static bool is_zero(const expansions *list, const expansion *e)
{
    return e->is_expanded && fmpq_mpoly_is_zero(e->polynomial, list->x.ring);
}

bool parity_is_even(const expr *e, const expr *variable)
{
    expansions list;
    expansions_init(&list, &e, 1, variable);
    const expansion *root = expansion_of(&list, e);
    bool even = root->parity == EVEN || is_zero(&list, root);
    expansions_clear(&list);
    return even;
}

bool parity_vanishes(const expr *e)
{
    expansions list;
    expansions_init(&list, &e, 1, NULL);
    bool vanishes = is_zero(&list, expansion_of(&list, e));
    expansions_clear(&list);
    return vanishes;
}

const expr *parity_ratio(expr_pool *pool, const expr *a, const expr *b)
{
    expansions list;
    expansions_init(&list, (const expr *[]){a, b}, 2, NULL);
    const expansion *top = expansion_of(&list, a), *bottom = expansion_of(&list, b);
    const expr *ratio = NULL;
    /* A polynomial is stored as a rational times a primitive one with a positive leading term. */
    if (top->is_expanded && bottom->is_expanded && !is_zero(&list, bottom) &&
        fmpz_mpoly_equal(top->polynomial->zpoly, bottom->polynomial->zpoly, list.x.ring->zctx))
        ratio = expr_div(pool, expr_number(pool, top->polynomial->content),
                         expr_number(pool, bottom->polynomial->content));
    expansions_clear(&list);
    return ratio;
}
