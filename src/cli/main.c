/* The exemplar command. It uses the library through the public header alone. */
#include "cli/commands/run.h"
#include "cli/job/local.h"

int main(int argc, char **argv)
{
    return run_command(argc, argv, &local_steps);
}
