/* Functions that true solutions need and the problem language lacks, in long double. */
#ifndef HONESTY_SPECIAL_H
#define HONESTY_SPECIAL_H

#define LONG_PI 3.14159265358979323846264338327950288L

/* The integral of sign(sin s) from 0 to x. */
long double triangle(long double x);

/* The root E of Kepler's equation E - e sin E = mean. */
long double anomaly(long double e, long double mean);

/* Mittag-Leffler's E_q(z): for any z <= 0 if q <= 1, else for |z|^(1/q) up to about 8. */
long double mittag(long double q, long double z);

#endif
