/**
 * A POSIX shell script that ends one process tree when its standard input closes. The system closes
 * that pipe however the core dies, so the same code serves a cancel, an exit and SIGKILL.
 *
 * Arguments: the name of the variable that marks the tree, and the id of its first process.
 * Lines of input: `check` (leave if the tree is empty), `forget` (the id may now name a stranger)
 * and `release` (leave the tree alone).
 *
 * A process belongs to the tree if it has the mark, shares the first one's group or session, or
 * descends from one that belongs. Parents are signalled first, or a shell that saw its child end
 * would start its next command.
 */
export const WATCHDOG = String.raw`
trap '' HUP INT TERM
mark=$1 leader=$2 known=
[ -n "$mark" ] || exit 2

# Rows of "pid state parent group session", and "marked pid".
processes() {
  if [ -r /proc/self/stat ]; then
    grep -l "$mark=1" /proc/[0-9]*/environ | sed 's|^/proc/\([0-9]*\)/.*|marked \1|'
    cat /proc/[0-9]*/stat | sed 's/ (.*) / /'
  else
    ps -axEww -o pid= -o state= -o ppid= -o pgid= -o command= |
      awk -v mark="$mark" '{ print $1, $2, $3, $4, $4; if (index($0, mark "=1")) print "marked", $1 }'
  fi
}

members() {
  processes | awk -v leader="$leader" -v known="$known" '
    BEGIN { count = split(known, pids); for (i = 1; i <= count; i++) ours[pids[i]] = 1 }
    $1 == "marked" { ours[$2] = 1; next }
    $2 !~ /^Z/ { parent[$1] = $3; if (leader > 1 && ($4 == leader || $5 == leader)) ours[$1] = 1 }
    END {
      do {
        grew = 0
        for (pid in parent) if (!(pid in ours) && (parent[pid] in ours)) { ours[pid] = 1; grew = 1 }
      } while (grew)
      for (pid in parent) if (pid in ours) {
        depth = 0
        for (up = parent[pid]; (up in ours) && (up in parent) && depth < NR; up = parent[up]) depth++
        level[depth] = level[depth] pid " "
      }
      for (depth = 0; depth <= NR; depth++) printf "%s", level[depth]
    }'
}

alive() {
  known=$(members)
  [ -n "$known" ]
}

while read -r order; do
  case $order in
    check) alive || [ -n "$leader" ] || exit 0; known= ;;
    forget) leader= ;;
    release) exit 0 ;;
  esac
done

if alive; then
  kill -s TERM $known
  kill -s CONT $known
  for pause in 0.01 0.04 0.15 0.3 0.5; do
    sleep $pause
    alive || exit 0
  done
fi

# This much works even on a system that cannot list its processes.
[ -n "$leader" ] && kill -s KILL -- "-$leader"
for attempt in 1 2 3 4 5; do
  alive || exit 0
  kill -s KILL $known
  sleep 0.02
done
`;
