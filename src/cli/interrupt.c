/* Ctrl-C. */
#include "cli/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>

/* timeout(1) signals the program and then its whole group, and that must count once. */
enum { ECHO_MILLISECONDS = 500 };

static atomic_int seen, released;
static atomic_llong echoes_until;

static void on_interrupt(int signal_number)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    const long long now = time.tv_sec * 1000LL + time.tv_nsec / 1000000;
    if (now < echoes_until)
        return;
    echoes_until = now + ECHO_MILLISECONDS;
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
