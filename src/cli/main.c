/* The exemplar command. It uses the library through the public header alone. */
#include "cli/commands.h"

int main(int argc, char **argv)
{
    return run_command(argc, argv);
}
