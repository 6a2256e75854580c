#include "stream/price.h"

#include <math.h>

#include "base/vector.h"

double install_price(const Link *link, const Install *install, bool linear)
{
    const char *name = property_get(&install->extra, "name");
    double price = INFINITY;
    for (int m = 0; m < link->modules.count; m++) {
        const Module *module = &link->modules.at[m];
        if (linear && isfinite(install->capacity)) {
            if (isfinite(module->capacity))
                price = lesser(price, install->capacity * (module->cost / module->capacity));
        } else if (module->capacity == install->capacity && (!name || text_equal(name, module->name))) {
            price = lesser(price, module->cost);
        }
    }
    return price;
}
