# shellcheck shell=bash
# Completion for mmhmc. Commands and options come from the program's own help.

_mmhmc() {
    local program=${1/#\~\//$HOME/} word=$2 choices
    if ((COMP_CWORD == 1)); then
        choices="--help --version $("$program" --help 2>/dev/null |
            sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p')"
    elif [[ $word == -* ]]; then
        choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
            sed -n '/^Arguments:/,/^$/s/^  \(-., \)\?\(--[a-z-]*\).*/\2/p')
    else
        return # to the shell's own completion of file names
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _mmhmc mmhmc
