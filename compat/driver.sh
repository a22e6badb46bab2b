# shellcheck shell=bash
# A driver for CrewRig's llm_judge.sh, as printed by `judge shim --driver BACKEND`.
# Save it as llm_judge_drivers/BACKEND.sh. It hands both functions to the built-in
# backend of the judge binary: $E2E_JUDGE_BIN, or else judge on PATH.

_llm_judge_driver_BACKEND_preflight() {
  __judge_run preflight BACKEND || return
}

# The binary adds each answered call to judge.count, so this function does not.
_llm_judge_driver_BACKEND_call() {
  __judge_run call BACKEND "$@" || return
}

