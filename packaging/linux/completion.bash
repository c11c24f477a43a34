# Bash completion for backsight and backsight-cli. It asks the program, so it knows every flag and plugin.
# shellcheck shell=bash

_backsight() {
  local program=$1 word=$2 before=$3 choices='' command=()
  if [[ $program == *-cli ]] && ((COMP_CWORD > 1)); then command=("${COMP_WORDS[1]}"); fi
  if [[ $word == -* ]]; then
    choices=$("$program" "${command[@]}" --help 2>/dev/null | sed -n 's/^  \(-., \?\)\?\(--[a-z-]*\).*/\2/p')
  elif [[ $program == *-cli ]] && ((COMP_CWORD == 1)); then
    choices=$("$program" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z-]\+\).*/\1/p')
  elif [[ $before == --sampler ]]; then
    choices=$("${program%-cli}-cli" methods | sed -n 's/^\([a-z][a-z0-9-]*\): .* (sampler)$/\1/p')
  elif [[ $before == --method || $before == --register-all ]]; then
    choices=$("${program%-cli}-cli" methods | sed -n '/(sampler)$/!s/^\([a-z][a-z0-9-]*\): .*/\1/p')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _backsight backsight backsight-cli
