// Adds up `exact_floor` of term.c, mod 2^64, for n from 1 to its argument. A second line has the processor's time in
// seconds.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "term.c"

int main(int count, char **arguments) {
    int64_t last = count > 1 ? atoll(arguments[1]) : 0;
    uint64_t sum = 0;
    clock_t start = clock();
    for (int64_t n = 1; n <= last; n++) {
        sum += (uint64_t)exact_floor(n);
    }
    // The sum is finished before the clock is read.
    volatile uint64_t result = sum;
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    printf("%" PRIu64 "\n%f\n", result, seconds);
}
