/* Catches Ctrl-C. The handler only sets a flag, which long work looks at. */
#include "cli/base/interrupt.h"

#include "cli/base/progress.h"

#include <signal.h>
#include <stdatomic.h>

/* timeout(1) signals the program and then its whole group, and that must count once. */
#define ECHO_SECONDS 0.5

static atomic_int seen, released;
static _Atomic double echoes_until;

static void on_interrupt(int signal_number)
{
    const double now = seconds_now();
    if (now < echoes_until)
        return;
    echoes_until = now + ECHO_SECONDS;
    seen = 1;
    if (released) {
        signal(signal_number, SIG_DFL);
        raise(signal_number);
    }
}

void catch_interrupt(void)
{
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    released = 0;
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, 0);
}

void release_interrupt(void)
{
    released = 1;
}

bool interrupted(void)
{
    return seen;
}

void forget_interrupt(void)
{
    seen = 0;
}
