/* Reads lines of an operation and three hexadecimal floats, and prints each result in the type REAL.
   CALL(name) is the function of that name for it. */
#define _GNU_SOURCE
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char op[16], words[3][96], text[96];
    while (scanf("%15s %95s %95s %95s", op, words[0], words[1], words[2]) == 4) {
        REAL x = strtof128(words[0], NULL), y = strtof128(words[1], NULL), z = strtof128(words[2], NULL);
#define IF(name) !strcmp(op, #name) ?
        REAL result = IF(add) x + y : IF(sub) x - y : IF(mul) x * y : IF(div) x / y
            : IF(sqrt) CALL(sqrt)(x) : IF(fma) CALL(fma)(x, y, z) : IF(fmod) CALL(fmod)(x, y)
            : IF(floor) CALL(floor)(x) : IF(ceil) CALL(ceil)(x) : IF(trunc) CALL(trunc)(x)
            : IF(rint) CALL(rint)(x) : CALL(round)(x);
        strfromf128(text, sizeof text, "%a", result);
        puts(text);
    }
}
