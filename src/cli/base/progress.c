/* A progress bar on standard error. It is redrawn only now and then, and estimates the time left
 * from the pace so far. */
#include "cli/base/progress.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define FIRST_DRAWING 0.3
#define BETWEEN_DRAWINGS 0.1
#define ERASE_LINE "\r\033[K"

enum { BAR = 24 };

static struct {
    bool wanted, drawn;
    double started, next;
} bar;

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void progress_start(bool wanted)
{
    const char *terminal = getenv("TERM");
    bar.wanted = wanted && isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    bar.started = seconds_now();
    bar.next = bar.started + FIRST_DRAWING;
}

static bool is_due(void)
{
    if (!bar.wanted || seconds_now() < bar.next)
        return false;
    bar.next = seconds_now() + BETWEEN_DRAWINGS;
    return bar.drawn = true;
}

void progress_gap(double loss, double bound)
{
    if (is_due())
        fprintf(stderr, ERASE_LINE "loss %.8g, bound %.8g, gap %.3g%%, %.0f s", loss, bound,
                100 * (1 - bound / loss), seconds_now() - bar.started);
}

void progress_show(double done, const char *stage)
{
    if (!is_due())
        return;
    char filled[BAR + 1] = "", left[32] = "";
    const double seconds = (seconds_now() - bar.started) * (1 - done) / done;
    memset(filled, '#', (size_t)(fmin(done, 1) * BAR));
    if (done > 0.002 && seconds < 100)
        snprintf(left, sizeof left, ", %.0f s left", ceil(seconds));
    else if (done > 0.002)
        snprintf(left, sizeof left, seconds < 6000 ? ", %.0f min left" : ", %.1f h left",
                 seconds / (seconds < 6000 ? 60 : 3600));
    fprintf(stderr, ERASE_LINE "[%-*s] %3.0f%%%s%s%s", BAR, filled, floor(100 * done),
            stage ? ", " : "", stage ? stage : "", left);
}

void progress_count(size_t rows)
{
    if (is_due())
        fprintf(stderr, ERASE_LINE "%zu rows, %.0f a second", rows,
                (double)rows / (seconds_now() - bar.started));
}

void progress_clear(void)
{
    if (bar.drawn)
        fputs(ERASE_LINE, stderr);
    bar.drawn = false;
}
