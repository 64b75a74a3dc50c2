/* Usage: chain DEPTH LAST BITS
 * Prints the sum of floor(nest(pi*n,DEPTH)) for n = 1..LAST, and then the seconds that it took.
 * It exits with 1 if BITS leaves a floor in doubt. */

#include <arb.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **words) {
    if (count != 4) return 2;
    ulong depth = atol(words[1]), last = atol(words[2]);
    slong bits = atol(words[3]);
    arb_t pi, x, floor;
    fmpz_t term, sum;
    arb_init(pi), arb_init(x), arb_init(floor), fmpz_init(term), fmpz_init(sum);
    arb_const_pi(pi, bits);

    double start = now();
    for (ulong n = 1; n <= last; n++) {
        arb_mul_ui(x, pi, n, bits);
        arb_floor(floor, x, bits);
        for (ulong level = 1; level < depth; level++) {
            arb_mul(floor, floor, x, bits);
            arb_floor(floor, floor, bits);
        }
        if (!arb_is_exact(floor)) return 1;
        arf_get_fmpz(term, arb_midref(floor), ARF_RND_DOWN);
        fmpz_add(sum, sum, term);
    }
    double seconds = now() - start;
    fmpz_print(sum);
    printf("\n%.9f\n", seconds);
    return 0;
}
