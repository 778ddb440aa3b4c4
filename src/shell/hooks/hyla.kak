# Records the files that are opened. :hyla-files and :hyla-dirs pick a recent file and a recent folder.

declare-option -hidden str-list hyla_opened

# One process in the background takes all the files that were opened together. With `wait`, Kakoune waits
# for it: the terminal may close as Kakoune ends, and take the process with it.
define-command -override -hidden -params ..1 hyla-record %{
    try %{ nop %sh{
        afterwards=$1
        eval "set -- $kak_quoted_opt_hyla_opened"
        [ $# = 0 ] || mru-files add -- "$@" </dev/null >/dev/null 2>&1 &
        [ "$afterwards" != wait ] || wait
    } }
    set-option global hyla_opened
}

define-command -override -hidden -params 1 hyla-note %{
    set-option -add global hyla_opened %arg{1}
    remove-hooks global hyla-idle
    hook -group hyla-idle -once global NormalIdle .* hyla-record
}

remove-hooks global hyla
hook -group hyla global BufOpenFile .* %{ hyla-note %val{hook_param} }
hook -group hyla global BufNewFile .* %{ hook -once buffer BufWritePost .* %{ hyla-note %val{hook_param} } }
hook -group hyla global KakEnd .* %{ hyla-record wait }

define-command -override -docstring 'open a recent file' hyla-files %{
    evaluate-commands %sh{ mru-files list --kakoune || echo "fail 'mru-files failed; see the *debug* buffer'" }
}

define-command -override -docstring 'change to a recent folder' hyla-dirs %{
    evaluate-commands %sh{ cwd-history list --kakoune || echo "fail 'cwd-history failed; see the *debug* buffer'" }
}
