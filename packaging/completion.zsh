#compdef mcxcheck
# Zsh completion for mcxcheck. The options and the rules come from the command itself.

_mcxcheck_rules() {
    local -a rules=(${(f)"$($words[1] --list-rules | sed -E 's/ +[a-z]+ +/:/')"})
    _describe rule rules
}

_arguments -s '*:capture:_files' -- \
    '*=FORMAT*:format:(text jsonl junit html geojson)' \
    '*=LEVEL*:level:(error warning never)' \
    '--(ignore|explain)=*:rule:_mcxcheck_rules' \
    '*=(FILE|CAPTURE)*:file:_files'
