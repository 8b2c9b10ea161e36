/* The leader runs the ordinary command, and the other ranks join it in each step of cli/holder.h.
 */
#ifndef CLI_MPI_HOLDER_H
#define CLI_MPI_HOLDER_H

/* Both return the leader's exit status. */
int follow(int argc, char **argv);
int dismiss_followers(int status);

#endif
