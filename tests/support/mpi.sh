# shellcheck shell=sh
# Starts ranks on this machine alone, whoever the user is and however few cores it has.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_hwloc_base_binding_policy=none \
    OMPI_MCA_plm_rsh_agent=false OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader \
    OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_mpi_yield_when_idle=1 \
    OMPI_MCA_odls_base_sigkill_timeout=0 HWLOC_COMPONENTS=-opencl

built_with_mpi() {
    [ -f "${build:?}/libexemplar-mpi.la" ]
}

# Open MPI starts nothing without a loopback interface, which some package builders take away.
has_mpi() {
    built_with_mpi && on_ranks 1 true </dev/null >/dev/null 2>&1
}

# on_ranks COUNT COMMAND...
on_ranks() {
    timeout 120 mpirun -n "$@"
}
