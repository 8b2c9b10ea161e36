/* CLBlast keeps its built programs in a cache for the whole process. These calls make that safe
 * with threads and at exit. */
#ifndef EXM_BACKEND_OPENCL_DRIVER_CLBLAST_CACHE_H
#define EXM_BACKEND_OPENCL_DRIVER_CLBLAST_CACHE_H

/* Every call of CLBlast runs between these two. */
void exm_clblast_enter(void);
void exm_clblast_leave(void);

/* Empties CLBlast's cache, which keeps every context that it has seen alive. */
void exm_clblast_forget(void);

#endif
