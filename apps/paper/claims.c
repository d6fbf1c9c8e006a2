#include "paper/batch.h"
void make_claims(item *it)
{
    (void)it;
}
