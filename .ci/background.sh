# shellcheck shell=bash
# Chores that need only CPU time. They run at the lowest priority, so they take what the tests leave
# idle and do not disturb them.

chores=()
chore_dir=build/chores

# add_chore NAME COMMAND...
add_chore() { chores+=("$(printf '%q ' "$@")"); }

run_chore() {
  name=$1 # Not local: the trap outlives this function.
  shift
  trap 'echo $? >"$chore_dir/$name.new" && mv "$chore_dir/$name".{new,status}' EXIT
  "$@" >"$chore_dir/$name.log" 2>&1
}

# start_chores AT_ONCE: works through the chores in order, until this script ends.
start_chores() {
  local chore
  rm -rf "$chore_dir"
  mkdir -p "$chore_dir"
  set -m # A process group of their own, to end them by.
  (
    set +m
    renice -n 19 -p "$BASHPID" >/dev/null
    for chore in "${chores[@]}"; do
      while (($(jobs -pr | wc -l) >= $1)); do wait -n || true; done
      (eval "run_chore $chore") &
    done
    wait
  ) </dev/null &
  chore_group=$!
  set +m
  trap 'kill -- "-$chore_group" 2>/dev/null || true' EXIT
}

# await_chore NAME: fails, with the chore's output, if it did.
await_chore() {
  while [[ ! -e $chore_dir/$1.status ]] && kill -0 "$chore_group" 2>/dev/null; do sleep 0.5; done
  grep -qx 0 "$chore_dir/$1.status" || {
    cat "$chore_dir/$1.log"
    return 1
  }
}
