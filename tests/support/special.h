/* Special functions for expected values. They share no code with the library. */
#ifndef DE3_TEST_SPECIAL_H
#define DE3_TEST_SPECIAL_H

/* exp(x^2) erfc(x) for x >= 0. */
double scaled_erfc(double x);

/* E_{a,b}(z) by its series: for |z|^(1/a) up to 6. */
long double mittag_leffler(double a, double b, long double z);

#endif
