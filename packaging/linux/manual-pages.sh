#!/usr/bin/env bash
# manual-pages.sh BIN OUT: writes both manual pages from the programs' own --help, so that they cannot fall behind.
set -euo pipefail
bin=$1 out=$2
unset DISPLAY WAYLAND_DISPLAY QT_QPA_PLATFORM
version=$("$bin/backsight-cli" --version)

# An indented line is a term and, after two blanks or on deeper lines, its meaning.
roff_of_help() {
  sed -e "s|$bin/||" -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/\`/'/g" | awk '
    /^(Positionals|Options|Arguments):$/ || /^$/ { next }
    /^   / { sub(/^ +/, ""); print "\\&" $0; next }
    /^  / { $0 = substr($0, 3); cut = index($0 "  ", "  "); print ".TP\n\\fB" substr($0, 1, cut - 1) "\\fR"
            $0 = substr($0, cut); sub(/^ +/, ""); if ($0 != "") print "\\&" $0; next }
    { print ".PP\n\\&" $0 }'
}

# page NAME SUMMARY OTHER, with the body on standard input.
page() {
  {
    printf '.TH %s 1 "" "Backsight %s"\n.ad l\n.nh\n.SH NAME\n%s \\- %s\n.SH DESCRIPTION\n' "${1^^}" "${version##* }" "$1" "$2"
    cat
    printf '.SH SEE ALSO\n.BR %s (1),\nand the manual in /usr/share/doc/backsight/docs.\n' "$3"
  } | gzip -9n >"$out/$1.1.gz"
}

mkdir -p "$out"
"$bin/backsight" --help | roff_of_help | page backsight "workbench for registering laser scans" backsight-cli
{
  "$bin/backsight-cli" --help | roff_of_help
  echo .SH COMMANDS
  for command in $("$bin/backsight-cli" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z-]\+\).*/\1/p'); do
    echo ".SS $command"
    "$bin/backsight-cli" "$command" --help | sed '/^Exit status/d' | roff_of_help
  done
} | page backsight-cli "register laser scans without a display" backsight
