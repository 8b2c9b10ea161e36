/* Compiles OpenCL C to PTX with the compiler of NVIDIA's driver, which needs no card.
 *
 *     nvidia_compiler LIBRARY OPTIONS <source.cl >program.ptx
 *
 * NVIDIA does not document the function that it calls, so only tests may do this. */
#include <dlfcn.h>
#include <stdio.h>

typedef int compiler(const char **sources, unsigned count, const size_t *lengths,
                     const char *options, char **log, char **ptx);

int main(int argc, char **argv)
{
    static char source[1 << 20];
    void *library = argc == 3 ? dlopen(argv[1], RTLD_NOW) : NULL;
    compiler *compile = library ? (compiler *)dlsym(library, "NvCliCompileProgram") : NULL;
    if (!compile) {
        fprintf(stderr, "%s\n", argc == 3 ? dlerror() : "usage: nvidia_compiler LIBRARY OPTIONS");
        return 2;
    }
    const size_t length = fread(source, 1, sizeof source - 1, stdin);
    char *log = NULL, *ptx = NULL;
    const int failure = compile(&(const char *){source}, 1, &length, argv[2], &log, &ptx);
    if (log)
        fputs(log, stderr);
    return failure || !ptx || fputs(ptx, stdout) == EOF;
}
