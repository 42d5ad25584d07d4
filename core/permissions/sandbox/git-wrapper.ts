import { mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** The sandbox's `/dev` is its own, so a folder can be mounted there on any system. */
const MOUNT = "/dev/axle";

/**
 * A hidden file is a device in the sandbox, which git refuses to store. So no commit can hold it emptied, but
 * `git add -A` fails. This `git` runs such commands on a copy of the index in which the hidden files are passed over,
 * and then puts the copy in place as git would. The user's own index never has those marks, even after a crash.
 */
const SCRIPT = String.raw`#!/bin/sh
git=$(PATH=$(printf %s "$PATH" | sed 's|${MOUNT}:||g') command -v git) || { echo "git: not found" >&2; exit 127; }

folder=$PWD action= last=
for word; do
  case $last:$word in
    -C:/*) folder=$word ;;
    -C:*) folder=$folder/$word ;;
    -c:* | *:-C | *:-c | *:--no-pager) ;;
    *) action=$word; break ;;
  esac
  last=$word
done
case $action in add | commit | stash | status | diff) ;; *) exec "$git" "$@" ;; esac
[ -z "$GIT_INDEX_FILE$GIT_DIR$GIT_WORK_TREE" ] || exec "$git" "$@"
top=$("$git" -C "$folder" rev-parse --show-toplevel 2>/dev/null) || exec "$git" "$@"
index=$("$git" -C "$top" rev-parse --absolute-git-dir)/index
work=$(mktemp -d) || exec "$git" "$@"

plainly() { rm -rf "$work"; exec "$git" "$@"; }
listed() (
  test=$1; shift
  cd "$top" && "$git" ls-files -z "$@" |
    xargs -0 sh -c 'for file; do if [ '"$test"' "$file" ] && [ ! -h "$file" ]; then printf "%s\0" "$file"; fi; done' sh
)
mark() { GIT_INDEX_FILE=$work/index "$git" -C "$top" update-index "$1" -z --stdin; }

listed -c --modified >"$work/tracked"
listed -c --others --exclude-standard >"$work/loose"
# A stash of untracked files would stop half-way at a protected folder.
[ "$action" != stash ] || listed '! -w' --others --directory --exclude-standard >>"$work/loose"
[ -s "$work/tracked" ] || [ -s "$work/loose" ] || plainly "$@"

ignores=$("$git" -C "$top" config --path core.excludesFile) ||
  ignores=$(printenv XDG_CONFIG_HOME || echo "$HOME/.config")/git/ignore
{
  (cd "$top" && cat "$ignores") 2>/dev/null
  echo
  tr '\0\n' '\n?' <"$work/loose" | sed 's/[][*\\ ]/\\&/g; s|^|/|'
} >"$work/ignores"
set -- -c "core.excludesFile=$work/ignores" "$@"

lock=
trap 'rm -rf "$work"; [ -z "$lock" ] || rm -f "$lock"' EXIT
trap 'exit 130' HUP INT TERM PIPE
[ -s "$work/tracked" ] || { "$git" "$@"; exit; }
case $action in
  status | diff) ;;
  *) (set -C; : >"$index.lock") 2>/dev/null || { "$git" "$@"; exit; }; lock=$index.lock ;;
esac
cp -p "$index" "$work/index" && mark --skip-worktree <"$work/tracked" 2>/dev/null || {
  [ -z "$lock" ] || rm -f "$lock"
  lock=
  "$git" "$@"
  exit
}

GIT_INDEX_FILE=$work/index "$git" "$@"
status=$?
[ -n "$lock" ] || exit $status

# The command may have taken some of them out of the index.
GIT_INDEX_FILE=$work/index xargs -0 "$git" -C "$top" --literal-pathspecs ls-files -z -- <"$work/tracked" |
  mark --no-skip-worktree && cp -p "$work/index" "$lock" && mv "$lock" "$index" || exit 128
lock=
exit $status
`;

/** Makes a folder with the wrapper. It is not the sandbox's temporary one, where a command could plant a link. */
export async function placeGitWrapper(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "axle-git-"));
  await writeFile(join(folder, "git"), SCRIPT, { mode: 0o700 });
  return folder;
}

/** The end of the arguments of `bwrap` that puts the wrapper first on the PATH. */
export function withGitWrapper(folder: string): string[] {
  return ["--ro-bind", folder, MOUNT, "--", "/bin/sh", "-c", `PATH=${MOUNT}:$PATH; exec "$@"`, "sh"];
}
