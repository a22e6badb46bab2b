# shellcheck shell=bash
# Runs a driver in real bash: sources it once, then calls one function for each
# request. Everything arrives on stdin, so no secret is in an argument list.
# A request is a number of fields and then those fields, each "size NUL text NUL".
# A reply is "NUL word NUL", and for "done" also "status NUL output NUL".
exec 195<&0 196>&1 194>/dev/null </dev/null

__judge_receive() {
  builtin local count size field
  __judge_fields=()
  IFS='' builtin read -r -d '' count <&195 || return 1
  for (( ; count > 0; count--)); do
    IFS='' builtin read -r -d '' size
    if ((BASH_VERSINFO[0] > 3 && size > 4096)) && [[ $BASH_VERSION != 4.0* ]]; then
      # -d reads a pipe one byte at a time, and -N does not.
      LC_ALL=C IFS='' builtin read -r -N "$size" field
      builtin read -r -d '' size
    else
      LC_ALL=C IFS='' builtin read -r -d '' field
    fi
    __judge_fields+=("$field")
  done <&195 2>/dev/null
}

__judge_done() { builtin printf '\0done\0%s\0%s\0' "$1" "$2" >&196; }

__judge_find_stub() { ! builtin declare -F curl >/dev/null || builtin printf '\0stubbed\0' >&196; }

# The original sourced a driver inside a function, and so does this.
__judge_serve() {
  _llm_judge_counter_increment() {
    builtin local __judge_counted
    builtin printf '\0count\0' >&196
    builtin read -r __judge_counted <&195
  }
  BASH_XTRACEFD=194
  if ((BASH_VERSINFO[0] < 4)) || [[ $BASH_VERSION == 4.0* ]]; then
    # These cannot send a trace elsewhere, so it is switched off again at once.
    if [[ $2 == traces ]]; then
      builtin set -T
      builtin trap '{ builtin set +x; } 2>/dev/null' DEBUG
    fi
  fi
  builtin set -u
  # shellcheck source=/dev/null
  builtin source "$1" || :
  __judge_traced=${-//[!x]/}
  builtin set +ex
  __judge_receive
  for __judge_name in "${__judge_fields[@]}"; do
    builtin declare -F -- "$__judge_name" >/dev/null || __judge_done 1 "$__judge_name"
  done
  __judge_done 0 ''
  exec 194>&196

  while __judge_receive; do
    __judge_status=0
    __judge_output=$(
      # The function may source a stub, and then exit or set a trap of its own.
      __judge_find_stub
      builtin trap '{ __judge_find_stub; } 194>/dev/null' EXIT
      [[ -z $__judge_traced ]] || builtin set -x
      "${__judge_fields[@]}"
      { __judge_status=$? && __judge_find_stub && builtin exit "$__judge_status"; } 194>/dev/null
    ) || __judge_status=$?
    __judge_done "$__judge_status" "$__judge_output"
  done
}

# The caller's state. Some of it cannot be set again, which does no harm.
__judge_receive
for __judge_state in "${__judge_fields[@]}"; do
  builtin eval "$__judge_state" 2>/dev/null
done
__judge_serve "$@"
