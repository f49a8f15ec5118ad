# Completion for fish. The program itself knows the candidates.

function __ionpilot_complete
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l word (commandline --current-token --cut-at-cursor)
    set -l program (string replace --regex '^~/' $HOME/ -- $words[1])
    set -l answer ($program --complete $words[2..] "$word" 2>/dev/null)
    string join \n -- $answer[2..]

    set -l flag (string match --regex -- '^--[^=]*=' "$word")
    set -l path (string replace --regex -- '^--[^=]*=' '' "$word")
    switch "$answer[1]"
        case files
            string join \n -- "$flag"(__fish_complete_path "$path")
        case folders
            string join \n -- "$flag"(__fish_complete_directories "$path")
    end
end

complete --command ionpilot --no-files --arguments '(__ionpilot_complete)'
