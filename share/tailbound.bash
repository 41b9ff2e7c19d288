# Bash completion for tailbound. The options, commands and examples are asked of the program.

# The "name" fields in the answer of PROGRAM to a help COMMAND, one a line.
_tailbound_names() {
    "$1" --json -c "$2" 2>/dev/null </dev/null | grep -o '"name":"[^"]*"' | cut -d '"' -f 4
}

# Offers each line on stdin that begins with WORD, after PREFIX.
_tailbound_offer() {
    local line
    while IFS= read -r line; do
        [[ $line == "$1"* ]] && COMPREPLY+=("${2-}$line")
    done
}

# Offers the folders, and the files with an EXTENSION, that begin with WORD.
_tailbound_files() {
    compopt -o filenames 2>/dev/null
    _tailbound_offer '' < <(compgen -d -- "$2"; compgen -f -X "!*.$1" -- "$2")
}

_tailbound() {
    local program=${1/#\~\//$HOME/} word=$2 previous=$3 last
    COMPREPLY=()
    # Bash cuts --file=NAME into three words.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    case $previous in
    -c | --command)
        last=${word##*;}
        last=${last#"${last%%[! ]*}"}
        _tailbound_offer "$last" "${word%"$last"}" < <(_tailbound_names "$program" help)
        ;;
    -f | --file)
        _tailbound_files tb "$word"
        _tailbound_offer "$word" < <(_tailbound_names "$program" 'help examples' | sed -n 's/^source //p')
        ;;
    *)
        if [[ $word == -* ]]; then
            _tailbound_offer "$word" < <("$program" --help 2>/dev/null | grep -oE -- ' --[a-z]+' | cut -c 2-)
        else
            _tailbound_files pp "$word"
            _tailbound_offer "$word" < <(_tailbound_names "$program" 'help examples' | grep -v '^source ')
        fi
        ;;
    esac
    return 0
}

complete -F _tailbound tailbound
