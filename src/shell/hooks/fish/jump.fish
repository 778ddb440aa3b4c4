# @CMD@ WORD... goes to the best match, and @CMD@ alone lets you pick.

# The function `cd` may be an alias of @CMD@. So this uses the builtin, and keeps the list that `cd -` and `prevd` read.
function _hyla_cd -a folder
    set -l previous $PWD
    builtin cd -- $folder; or return
    test "$PWD" = "$previous"; and return
    set -g -a dirprev $previous
    set -e dirnext
    set -g __fish_cd_direction prev
    return 0
end

function _hyla_choose
    set -l folders (command cwd-history query --list -0 --exclude $PWD | string split0)[1..@CHOICES@]
    set -q folders[1]; or return
    set -l number 0
    for folder in $folders
        set number (math $number + 1)
        printf '%3d  %s\n' $number (string replace -ra -- '[[:cntrl:]]' '?' $folder) >&2
    end
    read -P 'Folder: ' number
    and string match -qr -- '^[1-9][0-9]?$' $number
    and set -q folders[$number]
    and _hyla_cd $folders[$number]
end

function @CMD@ -d 'go to a folder you have been in'
    set -l folder
    if not set -q argv[1]; and not command -q fzf
        _hyla_choose
        return
    else if not set -q argv[1]
        set folder (@PICK@ | string split0)
    else if test "$argv" = -
        set folder $dirprev[-1]
    else if not set -q argv[2]; and begin
            # As `cd` does, this reads `..` from the path by which the folder was reached.
            test -d "$argv"; or test -d (path normalize -- $PWD/$argv | string collect)
        end
        set folder $argv
    else
        set folder (command cwd-history query -0 --exclude $PWD -- $argv | string split0)
    end
    set -q folder[1]; and _hyla_cd $folder
end

complete -c @CMD@ -e
complete -c @CMD@ -f -a '(__fish_complete_directories (commandline -ct) "")'
complete -c @CMD@ -f -a '(command cwd-history query --list -- (commandline -ct) 2>/dev/null | path basename)'
