/* Ctrl-C. */
#include "cli/interrupt.h"

#include <signal.h>
#include <stdatomic.h>

static atomic_int seen;

static void on_interrupt(int signal_number)
{
    (void)signal_number;
    seen = 1;
}

void catch_interrupt(void)
{
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, 0);
}

void release_interrupt(void)
{
    signal(SIGINT, SIG_DFL);
}

bool interrupted(void)
{
    return seen;
}

void forget_interrupt(void)
{
    seen = 0;
}
