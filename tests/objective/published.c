/* The value that the documentation of exemcl, the paper's implementation, gives for NumPy's
 *     seed(42); V = random((25000, 50)); S = V[choice(25000, 5000, replace=False)] */
#include "support/harness.h"

#include <stdint.h>

enum { WORDS = 624, SHIFT = 397, ROWS = 25000, COLUMNS = 50, MEMBERS = 5000 };

/* The Mersenne Twister of Matsumoto and Nishimura (1998), one word at a time. */
typedef struct {
    uint32_t words[WORDS];
    size_t at;
} twister;

static uint32_t next_word(twister *state)
{
    const size_t at = state->at, next = state->at = (at + 1) % WORDS;
    const uint32_t joined = (state->words[at] & 0x80000000U) | (state->words[next] & 0x7fffffffU);
    uint32_t word = state->words[at] =
        state->words[(at + SHIFT) % WORDS] ^ joined >> 1 ^ (joined % 2 * 0x9908b0dfU);
    word ^= word >> 11;
    word ^= word << 7 & 0x9d2c5680U;
    word ^= word << 15 & 0xefc60000U;
    return word ^ word >> 18;
}

/* NumPy masks a word down to the bits of `most`, and draws again while that is too large. */
static size_t draw_up_to(twister *state, uint32_t most)
{
    uint32_t drawn;
    do
        drawn = next_word(state) & (UINT32_MAX >> __builtin_clz(most));
    while (drawn > most);
    return drawn;
}

START_TEST(the_reference_implementations_example_has_its_value)
{
    twister state = {{42}};
    for (uint32_t i = 1; i < WORDS; i++)
        state.words[i] = 1812433253U * (state.words[i - 1] ^ state.words[i - 1] >> 30) + i;
    double *numbers = scratch((size_t)ROWS * COLUMNS, sizeof *numbers), value;
    for (size_t i = 0; i < (size_t)ROWS * COLUMNS; i++) {
        const double high = next_word(&state) >> 5;
        numbers[i] = (high * 0x1p26 + (next_word(&state) >> 6)) * 0x1p-53;
    }
    size_t *order = scratch(ROWS, sizeof *order);
    for (size_t i = 0; i < ROWS; i++)
        order[i] = i;
    for (uint32_t i = ROWS - 1; i > 0; i--) {
        const size_t other = draw_up_to(&state, i), own = order[i];
        order[i] = order[other];
        order[other] = own;
    }
    const exemplar_options options = variant_options();
    exemplar_problem *problem =
        new_problem(&(exemplar_matrix){numbers, EXEMPLAR_FP64, ROWS, COLUMNS}, &options);
    ASSERT_OK(exemplar_evaluate(problem, &(exemplar_sets){1, (size_t[]){0, MEMBERS}, order}, &value,
                                NULL));
    assert_near(value, 13.423275558060581, variant_promise() * value, "value", 0);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {the_reference_implementations_example_has_its_value, EACH_DEVICE},
    };
    return run_tests(cases, LENGTH(cases));
}
