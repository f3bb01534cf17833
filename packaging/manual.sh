#!/usr/bin/env bash
# Usage: manual.sh TEMPLATE PROGRAM DATA_FOLDER
#
# Prints the manual page: a template, filled in from the program's own help. It is not in Python,
# so that installing needs no more of that than meson does.
set -euo pipefail
template=$1 program=$2 data=$3

escape() {
    sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g"
}

describe() {
    "$program" "$1" --help | escape | awk '
        NR == 1 { print ".SS \\&" substr($0, length("Usage: ") + 1); getline; next }
        /^Arguments:$/ { part = $0; next }
        /^Examples:$/ { part = $0; print ".PP\n.EX"; next }
        /^$/ { if (part) part = "over"; else blank = 1; next }
        !part { print (blank ? ".PP\n" : "") "\\&" $0; blank = 0 }
        { sub(/^ +/, "") }
        part == "Arguments:" && match($0, /  +/) {
            print ".TP\n\\fB\\&" substr($0, 1, RSTART - 1) "\\fR\n\\&" substr($0, RSTART + RLENGTH)
        }
        part == "Examples:" { print "\\&" $0 }
        END { print ".EE" }'
}

commands=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p')
while IFS= read -r line; do
    case $line in
    @COMMANDS@) for command in $commands; do describe "$command"; done ;;
    *@VERSION@*) echo "${line%@VERSION@*}$("$program" --version)${line#*@VERSION@}" ;;
    @DATA@*) echo "\\&$(escape <<<"$data")${line#@DATA@}" ;;
    *) echo "$line" ;;
    esac
done <"$template"
