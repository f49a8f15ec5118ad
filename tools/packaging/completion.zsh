#compdef ionpilot
# Completion for zsh. The program itself knows the candidates.

local -a answer whole unfinished
local line result=1
answer=("${(@f)$(${~words[1]} --complete "${(@Q)words[2,CURRENT-1]}" "${(Q)PREFIX}" 2>/dev/null)}")

for line in "${(@)answer[2,-1]}"; do
    line=${${line%$'\t'}/$'\t'/:}
    if [[ ${line%%:*} == *= ]]; then
        unfinished+=("$line")
    else
        whole+=("$line")
    fi
done
_describe ionpilot whole -- unfinished -S '' && result=0

compset -P 1 '--[^=]#='
case $answer[1] in
    files) _files && result=0 ;;
    folders) _path_files -/ && result=0 ;;
esac
return result
