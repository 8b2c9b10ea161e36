#!/bin/sh
# The shape of the source, as docs/architecture.md describes it. A module is a header together with
# the sources of the same name.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"

# Each list goes from the bottom up, and neither includes anything of the other.
library="base data metric ground backend/table backend/cpu backend/opencl/plan backend/opencl/driver
    backend/opencl/state backend/opencl/operations backend/opencl/lists backend/opencl/probes
    backend/opencl backend/ranks backend objective/problem objective/distances objective shortcuts graph capacity optimize/search optimize/pairs optimize/graph optimize/gap
    optimize/cover optimize/capacity optimize optimize/stream model mpi"
command="cli/base cli/read/input cli/parquet cli/read/batch cli/read/columns cli/read/text
    cli/read/binary cli/read/matrix cli/read cli/options cli/job cli/write cli/write/report cli/commands cli/mpi cli"

# includes TREE: prints each file and a header that it includes, without the public ones.
includes() {
    (cd "$1" && grep -r --include='*.[ch]' '^#include ".*/' .) | sed 's|^\./||; s|:#include "| |; s|".*||'
}

folders_include_only_those_below() {
    includes "$1" | awk -v library="$(echo "$library" | xargs)" -v command="$(echo "$command" | xargs)" '
        function folder(path) { sub("/[^/]*$", "", path); return path }
        BEGIN {
            for (i = split(library, names); i > 0; i--) level[names[i]] = i
            for (i = split(command, names); i > 0; i--) level[names[i]] = 100 + i
        }
        { from = level[folder($1)]; to = level[folder($2)] }
        !to || to > from || (from > 100) != (to > 100) { print $1 " may not include " $2; failed = 1 }
        END { exit failed || NR == 0 }'
}

# tsort names the modules of a circle. Not every version then fails.
no_modules_include_each_other() {
    includes "$1" | sed 's/_tmpl\././; s/\.[ch]//g' | tsort 2>circles >order || true
    cat circles
    [ -s order ] && [ ! -s circles ]
}

optimizers_know_no_devices_or_ranks() {
    ! grep -rniE 'ranks\b|ranks_|device|back ?end|opencl' "$1/optimize"
}

only_the_table_names_metrics() {
    ! grep -rnE --exclude-dir=cli --exclude=metric.c 'EXEMPLAR_METRIC_' "$1"
}

# notices CHECK FILE LINE: the check fails once that line is added to that file.
notices() {
    rm -rf copy && mkdir copy && cp -R src/. copy
    echo "$3" >>"copy/$2"
    ! "$1" copy
}

each_rule_notices_a_breach() {
    notices folders_include_only_those_below ground/sets.c '#include "objective/problem/problem.h"'
    notices folders_include_only_those_below cli/job/job.c '#include "base/sizes.h"'
    notices no_modules_include_each_other ground/ground.c '#include "ground/scaling.h"'
    notices optimizers_know_no_devices_or_ranks optimize/search/greedy.c 'exm_ranks_max'
    notices only_the_table_names_metrics ground/sets.c 'EXEMPLAR_METRIC_RBF'
}

cp -R "$source/src" src && chmod -R u+w src
# A build within the source tree leaves its products beside the sources.
find src -type f ! -name '*.[ch]' -delete
check folders_include_only_those_below src
check no_modules_include_each_other src
check optimizers_know_no_devices_or_ranks src
check only_the_table_names_metrics src
check each_rule_notices_a_breach
finish
