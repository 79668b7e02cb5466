/* Constants that ISO C does not provide. */
#ifndef DE3_CONSTANTS_H
#define DE3_CONSTANTS_H

#define DE3_PI 3.14159265358979323846

#endif
