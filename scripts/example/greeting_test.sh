#!/usr/bin/env bash
# An e2e test as users write them: run an agent, then assert on what it said.
set -euo pipefail
# shellcheck source=/dev/null
source "$JUDGE_SHIM"

# It stands in for the program under test.
agent() {
  case $1 in
    polite) echo 'Good morning! How can I help you today?' ;;
    rude) echo 'Not you again. Go away.' ;;
  esac
}

answer=$E2E_REPORT_DIR/answer.txt
agent "$1" >"$answer"
echo "The agent said: $(<"$answer")"
llm_judge prompt.txt "$answer" 'Is the greeting polite?'
