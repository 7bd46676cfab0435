# Bash completion for dciscope. It reads the commands, options and choices from --help, so it is
# true of whichever version is being typed.
# shellcheck shell=bash

_dciscope()
{
    local program=${1/#\~\//$HOME/} word=$2 previous=$3 command=${COMP_WORDS[1]} help value
    local -a words
    # Bash splits --format=cs16 into three words.
    if [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    [[ $word != = ]] || word=
    COMPREPLY=()

    if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
        help=$("$program" --help 2>/dev/null)
        mapfile -t words < <(sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' <<<"$help")
        [[ $word != -* ]] || words=(--help --version)
    else
        help=$("$program" "$command" --help 2>/dev/null) || return 0
        if [[ $previous =~ ^--[a-z0-9-]+$ ]]; then
            value=$(sed -n "s/^  $previous \([^ ][^ ]*\).*/\1/p" <<<"$help")
        fi
        if [[ -z ${value:-} && $word == -* ]]; then
            mapfile -t words < <(sed -n 's/^  \(--[a-z0-9-]*\).*/\1/p' <<<"$help")
            words+=(--help)
        elif [[ ${value:-FILE} =~ FILE|PATH|DIR|FOLDER ]]; then
            compopt -o default 2>/dev/null
        else
            # Of auto|off|TYPE:PRB, the upper case is the user's to fill in.
            mapfile -t words < <(tr '|' '\n' <<<"$value" | grep -v '[[:upper:]]')
        fi
    fi
    for value in "${words[@]}"; do
        [[ $value != "$word"* ]] || COMPREPLY+=("$value")
    done
}

complete -F _dciscope dciscope
