# shellcheck shell=bash
# Completion for bash. The program itself knows the candidates.

_ionpilot() {
    # Bash also breaks words at = and :, so pieces with no space between them are joined again.
    local rest=${COMP_LINE:0:COMP_POINT} words=() i piece
    for ((i = 0; i <= COMP_CWORD; i++)); do
        [[ $i -gt 0 && $rest != [[:space:]]* ]] || words+=("")
        rest=${rest#"${rest%%[![:space:]]*}"}
        piece=${rest:0:${#COMP_WORDS[i]}}
        words[-1]+=$piece
        rest=${rest:${#piece}}
    done

    # Only $2, the end of the last word, is replaced.
    local word=${words[-1]//[\'\"]/} paths candidate
    local kept=${word%"$2"}
    COMPREPLY=()
    {
        read -r paths
        while IFS=$'\t' read -r candidate _; do
            COMPREPLY+=("${candidate#"$kept"}")
        done
    } < <("${1/#\~\//$HOME/}" --complete "${words[@]:1:${#words[@]}-2}" "$word" 2>/dev/null)

    if ((${#COMPREPLY[@]} == 0)); then
        [[ $paths != files ]] || compopt -o default
        [[ $paths != folders ]] || compopt -o dirnames
    elif [[ $paths == files ]]; then
        compopt -o filenames
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$2")
    elif [[ ${COMPREPLY[0]} == *= ]]; then
        compopt -o nospace
    fi
    return 0
}

complete -F _ionpilot ionpilot
