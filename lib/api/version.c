#include "mddim.h"

const char *mddim_version(void)
{
    return MDDIM_VERSION_STRING;
}
