# Bash completion for exemplar(1). Flags and their choices come from the command's own help.

_exemplar() {
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} help value choices=
    if ((COMP_CWORD == 1)); then
        choices="--help --version $("$1" --help | awk '/^  [a-z]/ { print $1 }')"
    else
        help=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null)
        value=$(awk -v flag="$previous" '$1 == flag && !/^  [^ ]+  / { print $2 }' <<<"$help")
        case $value in
        '') [[ $word != -* ]] || choices=$(awk '/^  -/ { print $1 }' <<<"$help") ;;
        FILE | DIR | "COLUMN|FILE") ;;
        DEVICE) choices="auto cpu opencl" ;;
        E0) choices="origin mean none" ;;
        [a-z]*) choices=${value//|/ } choices=${choices%FILE} ;;
        *) compopt +o default 2>/dev/null ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

# With no match, the shell completes a file's name.
complete -o default -F _exemplar exemplar
