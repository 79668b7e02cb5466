/* Constants that ISO C does not provide, and a limit's value as text for a message. */
#ifndef DE3_CONSTANTS_H
#define DE3_CONSTANTS_H

#define DE3_PI 3.14159265358979323846

#define DE3_QUOTED(number) #number
#define DE3_TEXT_OF(macro) DE3_QUOTED(macro)

#endif
