# shellcheck shell=bash
# Bash completion for mcxcheck. The options and the rules come from the command itself.

_mcxcheck() {
    # shellcheck disable=SC2034 # _init_completion sets all five
    local cur prev words cword split choices
    _init_completion -s || return

    case $prev in
    --format) choices="text jsonl junit html geojson" ;;
    --fail-on) choices="error warning never" ;;
    --ignore | --explain) choices=$("$1" --list-rules | cut -d ' ' -f 1) ;;
    --user | --*-timeout | --max-gap | --drop-before | -o | --preference | -d | --decode-as) return ;;
    *)
        if [[ $cur != -* ]]; then
            _filedir
            return
        fi
        choices=$("$1" --help | sed -En 's/^ +(-., )?(--[a-z-]+).*/\2/p')
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$cur")
}

complete -F _mcxcheck mcxcheck
