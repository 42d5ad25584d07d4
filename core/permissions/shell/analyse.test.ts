// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are shell expansions.
import { homedir } from "node:os";
import { describe, expect, test } from "vitest";
import type { Dialect } from "../../shell/shell.ts";
import { analyseCommand } from "./analyse.ts";

/** One command a line. `⏎` stands for a line break inside one. */
const table = (text: TemplateStringsArray) =>
  text.raw
    .join("")
    .trim()
    .split("\n")
    .map((line) => line.trim().replaceAll("⏎", "\n").replaceAll("´", "`").replaceAll("§", "$"));

async function partsOf(command: string, dialect: Dialect = "posix") {
  const analysis = await analyseCommand(command, dialect);
  if (!analysis.understood) throw new Error(analysis.reason);
  return analysis.commands;
}

const READ_ONLY = table`
  ls
  ls -la src/*.ts
  pwd && whoami; uname -a
  cat a.txt | head -20 | tail -n 5
  cat "a b.txt" 'c d' e\ f
  wc -l *.ts 2>/dev/null
  grep -rn "TODO" src --include=*.ts
  grep -E '^(a|b)$' f || true
  grep "end$" f
  rg -n -i 'foo.*bar' src -g '*.ts'
  rg --files | sort | uniq -c
  find . -name '*.ts' -not -path './node_modules/*'
  find src \( -name a -o -name b \) -type f
  find . -name -delete
  find . -type f -print0 | xargs -0 wc -l
  sed -n '10,20p' f
  sed -n '/start/,/end/p;$p' f
  sed 's/[a-z]*/x/g' f
  awk -F: '{print $1}' f
  awk 'NR>=5 && NR<=9' f
  jq -r .version package.json
  sort -k2 -n f
  diff -u a b
  du -sh .
  tree -L 2
  git status
  git status -sb -uall
  git --no-pager log --oneline -10
  git log -n 5 --format='%h %s' -- src
  git diff HEAD~1 --stat
  git diff --cached -U3 -- *.ts
  git show HEAD@{1}:src/a.ts
  git -C sub branch -a
  git branch --list 'fix*'
  git stash list
  git remote -v
  git blame -L 1,5 a.ts
  git rev-parse --abbrev-ref HEAD
  cd src && ls
  (cd src; cat a) 2>&1
  echo "in $(pwd)" $HOME $?
  echo ´pwd´
  echo '$(rm x)'
  cat <(ls) <(pwd)
  for f in a b; do echo "$f"; done
  ls | while read -r f; do echo "§{f%.ts}"; done
  if [ -f a ]; then cat a; else echo none; fi
  [[ -d src ]] && ls src
  LC_ALL=C sort f
  GIT_PAGER=cat git log
  timeout 5 env LANG=C nice -n 5 ls
  sh -c 'ls | wc -l'
  command -v node
  node --version
  printf '%s\n' a b
  wc -l < f
  ls # && rm x
  ls \⏎  -l
  ls⏎pwd
  ls &&⏎  pwd
  cat <<'E'⏎$(rm x)⏎E
  cat <<E | wc -l⏎in $(pwd)⏎E
  echo é😀 "$(ls)"`;

const NOT_READ_ONLY = table`
  rm x
  npm test
  git status && rm x
  git status; rm x
  git status⏎rm x
  git status & rm x
  git status | tee x
  git status $(rm x)
  git status > x
  ls >> x
  ls &> x
  ls >& x
  ls >| x
  > x
  { ls; } > x
  echo "´rm x´"
  cat <(rm x)
  ls > >(rm x)
  cat <<< "$(rm x)"
  cat <<E⏎$(rm x)⏎E
  cat <<'E' > x⏎a⏎E
  cat <<'E' && rm x⏎a⏎E
  a=$(rm x)
  for f in $(rm x); do ls; done
  while true; do rm x; done
  [ -f "$(rm x)" ]
  test -v 'a[$(rm x)]'
  [[ 'a[$(rm x)]' -eq 1 ]]
  printf -v PATH .
  read PATH
  ./ls
  /tmp/cat f
  constructor
  PAGER=evil git log
  LD_PRELOAD=x.so ls
  PATH=. ; ls
  path=. ; ls
  export PATH=.
  env GIT_EXTERNAL_DIFF=x git diff
  env
  printenv
  echo $OPENAI_API_KEY
  a=$OPENAI_API_KEY; echo $a
  cat <<< $OPENAI_API_KEY
  jq -n env
  find . -delete
  find . 2>/dev/null -delete
  find . -de"le"te
  find . -{delete,print}
  find * -name a
  find . $(echo -delete)
  find . -exec rm {} \;
  find . -fprint x
  sort -o x f
  sort -rox f
  sort --out=x f
  sort --compress-program=sh f
  sort *
  uniq a b
  uniq a -c
  tree -Lo 1 x
  git log -pn --output=x
  tree -o x
  sed -i s/a/b/ f
  sed -ni p f
  sed 'w x' f
  sed 's/a/b/w x' f
  sed 's/a/b/e' f
  sed -e p -e '1e id' f
  sed -f script f
  awk 'BEGIN{system("id")}'
  awk '{print > "x"}' f
  awk '{print | "sh"}' f
  rg --pre sh a
  rg -z a
  date -s now
  date 010100002020
  hostname other
  git -c core.pager=sh log
  git --exec-path=. status
  git diff --output=x
  git diff --ext-diff
  git diff -U --output=x
  git log --outp=x
  git grep -Osh a
  git branch -D main
  git branch new
  git tag v1
  git stash
  git remote add a b
  git reflog expire --all
  git config user.name a
  git checkout .
  ls | xargs rm
  ls | xargs sort
  timeout 5 rm x
  sudo ls
  bash -c 'ls; rm x'
  bash script.sh
  eval ls
  source x
  cat < /dev/tcp/localhost/1`;

const NOT_UNDERSTOOD = table`
  echo "open
  ls &&
  $cmd x
  $(echo rm) x
  l* x
  ls() { rm x; }; ls
  ls⏎\rm x
  ls\⏎of
  echo §{a:-´rm x´}
  echo §{a@P}
  echo $((a))
  ((a))
  echo $[a]
  echo ´ls´ ´rm x´
  echo ´echo \´rm x\´´
  cat <<E⏎´rm x´⏎E
  cat <<E⏎a⏎ E⏎ls
  for PATH in .; do ls; done
  while true; do cd ..; done
  sh -c "$x"
  env -S 'rm x'
  ls | xargs -I{} sh -c 'echo {}'`;

describe("a POSIX command", () => {
  test.each(READ_ONLY)("%j is read-only", async (command) => {
    expect(await analyseCommand(command, "posix")).toMatchObject({ understood: true, readOnly: true });
  });

  test.each(NOT_READ_ONLY)("%j is not read-only", async (command) => {
    expect(await analyseCommand(command, "posix")).toMatchObject({ understood: true, readOnly: false });
  });

  test.each(NOT_UNDERSTOOD)("%j is not understood", async (command) => {
    expect(await analyseCommand(command, "posix")).toMatchObject({ understood: false });
  });

  test("one that is too long or too deep is refused", async () => {
    for (const command of [
      "ls;".repeat(10_000),
      `${"( ".repeat(3000)}ls${" )".repeat(3000)}`,
      `${"env ".repeat(50)}ls`,
    ]) {
      expect(await analyseCommand(command, "posix")).toMatchObject({ understood: false });
    }
  });

  test.each([
    [`g"i"t  'status' > x`, ["> x", "git status"]],
    ["A=1 git status $(rm x)", ["rm x", "A=1 git status $(rm x)"]],
    ["sudo -u a sh -c 'rm x'", ["sudo -u a sh -c rm x", "sh -c rm x", "rm x"]],
    ["python3 - <<E\nprint(1)\nE", ["python3 -"]],
    ["find . -exec rm {} +", ["find . -exec rm {} +", "rm {}"]],
    [`git commit -m "$(cat <<'E'\nIt's done\nE\n)"`, ["cat", expect.stringMatching(/^git commit -m /)]],
  ])("%j is split into its parts", async (command, texts) => {
    expect((await partsOf(command)).map((part) => part.text)).toEqual(texts);
  });

  test.each([
    ["cat .e'n'v ~/.ssh/id", [{ path: ".env", literal: true }, { path: `${homedir()}/.ssh/id` }]],
    ["cd a && cat b", [{ path: "a", namesOnly: true }, { path: "a/b" }]],
    ["cd a; cat b", [{ path: "a" }, { path: "b" }, { path: "a/b" }]],
    ["pwd | cd a && cat b", [{ path: "a" }, { path: "b" }, { path: "a/b" }]],
    ["(cd a); cat b", [{ path: "a" }, { path: "b" }]],
    ['cd "$x" && cat b', [{ literal: false }]],
    ["cat .en* '*' $f", [{ glob: true }, { glob: false }, { literal: false }]],
    ["grep -r key", [{ path: ".", recursive: true, skipsIgnored: false }]],
    ["grep -e key .env", [{ path: ".env", recursive: false }]],
    ["rg -A 2 key", [{ path: ".", recursive: true, skipsIgnored: true }]],
    ["rg -uu key", [{ skipsIgnored: false }]],
    ["tr a b < .env", [{ path: ".env" }]],
    ["cat 2>/dev/null .env", [{ path: ".env" }]],
    ["git -C a show HEAD:.env", [{ path: "a" }, { path: "a/.env", namesOnly: false }]],
    ["xargs cat", [{ literal: false }]],
  ])("%j reads these paths", async (command, reads) => {
    expect((await partsOf(command)).flatMap((part) => part.reads)).toMatchObject(reads);
  });

  test("a redirection names its file in each folder that it may be in", async () => {
    const writes = (await partsOf("cd .git && echo x > hooks/a 2>&1")).flatMap((part) => part.writes);
    expect(writes.map((write) => write.path)).toEqual(["hooks/a", ".git/hooks/a"]);
  });
});

describe("a PowerShell command", () => {
  test.each(table`
    Get-ChildItem -Path src -Recurse | Select-Object -First 5
    get-content .\a.txt -Tail 5 2>$null
    Select-String -Pattern 'a''b' -Path *.ts
    git status; git log --oneline
    cd src && ls`)("%j is read-only", async (command) => {
    expect(await analyseCommand(command, "powershell")).toMatchObject({ understood: true, readOnly: true });
  });

  test.each(table`
    Remove-Item x
    git status; rm x
    git status⏎rm x
    git status > x
    git status >x
    ls $(rm x)
    echo "$(rm x)"
    echo (rm x)
    ls | % { rm $_ }
    & 'x.exe'
    iex 'rm x'
    [IO.File]::Delete('x')
    cat env:KEY
    echo $env:KEY
    cat \\host\share\a
    ls -OutVariable a
    git branch -D main`)("%j is not taken for read-only", async (command) => {
    expect(await analyseCommand(command, "powershell")).not.toMatchObject({ readOnly: true });
  });

  test("its parts, reads and writes are listed", async () => {
    expect(await partsOf("CAT '.env' > out.txt", "powershell")).toMatchObject([
      { text: "cat .env", reads: [{ path: ".env", namesOnly: false }] },
      { writes: [{ path: "out.txt" }] },
    ]);
  });
});
