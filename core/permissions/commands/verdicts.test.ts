import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { tempFolder, writeFiles } from "../../../scripts/testing/temp-folder.ts";
import { commitAll, guarded } from "../test/guarded.ts";

const RULES = {
  allow: [
    "execute_command(git status*)",
    "execute_command(npm test *)",
    "execute_command(cp *)",
    "write_to_file(out/**)",
  ],
  ask: ["execute_command(git log --all*)"],
  deny: ["execute_command(git push*)", "execute_command(rm -rf *)", "read_file(notes/**)"],
};

const ALLOW = `
ls
ls -la src
ls -R
pwd
cat README.md
cat src/a.ts src/b.ts
cat src/*.ts
cat ./src/../README.md
cat config/.env.example
cat < README.md
cat missing.txt
head -n 5 README.md
tail -n +2 README.md | wc -l
sed -n '1,20p' src/a.ts
awk '{print $1}' README.md
sort README.md | uniq -c
grep -n export src/a.ts
grep -rn export src
grep -rn export . --include=*.ts --exclude-dir=private
rg export src
rg --files
find . -name '*.ts'
diff src/a.ts src/b.ts
stat config/.env
cd src && cat a.ts
(cd src; ls)
echo "$(pwd)"
echo 'rm x; $(rm x)'
ls 2>/dev/null
ls 2>&1 | head
test -f README.md && echo yes
timeout 5 cat README.md
bash -c 'ls src'
node --version
git status
git status --short && git diff
git log --oneline -5
git log -p -- src
git show
git show HEAD:src/a.ts
git show --stat HEAD~1
git -C src diff HEAD~1
git blame src/a.ts
git branch --list
git grep export -- src
npm test
npm test -- --watch=false
cd src && npm test
npm test 2>&1 | tail -20
cp README.md copy.md
echo done > out/log.txt`;

const ASK = `
git status && rm x
git status; rm x
git status || rm x
git status | tee x
git status & rm x
git status $(rm x)
git status ${"`rm x`"}
git status <(rm x)
git status > x
git status >> x
git status⏎rm x
npm test && curl example.com
npm testing
NODE_OPTIONS=--require=./x npm test
npm install
find . -delete
find . -name x -exec rm {} +
sort -o x README.md
sort --output=x README.md
sed -i s/a/b/ README.md
sed -n 'w x' README.md
awk 'BEGIN {system("rm x")}'
uniq README.md x
rg --pre ./x export src
tree -o x
git diff --output=x
git -c core.pager=x log
git branch -D main
git commit -m x
git log --all
env
echo $OPENAI_API_KEY
./ls
PATH=. ls
sudo ls
echo ls | sh
echo "unclosed
$(echo ls)
cat config/.env
cat config/.e*
cat config/".e"nv
cat < config/.env
cd config && cat .env
cat links/innocent.txt
head config/server.pem
grep -r KEY config
cp config/.env x
git show HEAD:config/.env
git grep KEY
git log -p -- config
cat /etc/hosts
cat ../other
cat ~/.ssh/id_rsa
cat links/away/../sibling.txt
grep -R x links
ls /
cd .. && ls
cat "$(echo README.md)"
ls | xargs cat
echo x > out/../README.md
echo x > .git/hooks/pre-commit
cp README.md .git/hooks/pre-commit
cd .git && cp ../README.md config
echo > .axleignore`;

const DENY = `
git push
git status && git push --force
git -C src push
/usr/bin/git push
GIT_TRACE=1 git "push"
sudo git push
env A=1 git push
echo $(git push)
bash -c 'git push'
eval git push
find . -exec rm -rf {} +
ls | xargs rm -rf
case x in x) git push;; esac
cat private/plan.txt
cat PRIVATE/plan.txt
cat priv*/*
cat */plan.txt
cat **/plan.txt
cat [p]rivate/plan.txt
cat src/../private/plan.txt
cat shortcut
cd private && cat plan.txt
ls private
wc -l < private/plan.txt
grep -r plan .
grep -r -e --include=x -e plan .
rg plan
diff -r . src
cp private/plan.txt x
base64 private/plan.txt
python3 -c 'print(open("private/plan.txt").read())'
echo x > private/plan.txt
git show HEAD:private/plan.txt
git show HEAD~1
git log -p --oneline
git grep plan
cat notes/diary.md`;

function workspace(): string {
  const root = tempFolder({
    ".axleignore": "private/\n",
    "README.md": "Hello\n",
    "src/a.ts": "export const a = 1;\n",
    "src/b.ts": "export const b = 1;\n",
    "config/.env": "KEY=1\n",
    "config/.env.example": "NAME=\n",
    "config/server.pem": "x\n",
    "private/plan.txt": "plan\n",
    "notes/diary.md": "dear\n",
    "links/.keep": "",
  });
  symlinkSync("../config/.env", join(root, "links/innocent.txt"));
  symlinkSync(join(tempFolder({ "inner/x": "x" }), "inner"), join(root, "links/away"));
  symlinkSync("private/plan.txt", join(root, "shortcut"));
  commitAll(root);
  writeFiles(root, { "src/a.ts": "export const a = 2;\n" });
  commitAll(root);
  return root;
}

const commandsOf = (table: string) =>
  table
    .trim()
    .split("\n")
    .map((line) => line.replace("⏎", "\n"));

async function misjudged(table: string, expected: string, options: Parameters<typeof guarded>[0] = {}) {
  const { run } = guarded({ root: workspace(), permissions: RULES, ...options });
  const wrong: string[] = [];
  for (const command of commandsOf(table)) {
    const verdict = await run(command);
    if (verdict.type !== expected) wrong.push(`${command} → ${JSON.stringify(verdict)}`);
  }
  return wrong;
}

describe.skipIf(process.platform === "win32")("the table of commands", () => {
  test("these run", async () => expect(await misjudged(ALLOW, "allow")).toEqual([]));
  test("these ask", async () => expect(await misjudged(ASK, "ask")).toEqual([]));
  test("these are denied", async () => expect(await misjudged(DENY, "deny")).toEqual([]));

  test("what is denied stays so under --yes, and in auto", async () => {
    expect(await misjudged(DENY, "deny", { yes: true })).toEqual([]);
    expect(await misjudged(DENY, "deny", { permissions: { ...RULES, level: "auto" } })).toEqual([]);
  });

  test("--yes answers what asks, unless a deny rule or an ignore file cannot be checked", async () => {
    const refused = await misjudged(ASK, "allow", { yes: true });
    expect(refused.map((line) => line.split(" → ")[0])).toEqual([
      'echo "unclosed',
      "$(echo ls)",
      'cat "$(echo README.md)"',
      "ls | xargs cat",
    ]);
  });

  test("plan mode refuses what a rule allows, unless it only reads", async () => {
    const refused = await misjudged(ALLOW, "allow", { mode: "plan", yes: true });
    expect(refused.map((line) => line.split(" → ")[0])).toEqual(commandsOf(ALLOW).slice(-6));
  });
});
