// Command lines of the kinds that backup and deploy scripts have, each under both tools.
import { describe, expect, it } from "vitest"
import { lacks } from "../../support/programs.ts"
import { twoMachines } from "../../support/remote.ts"
import { expectSameTree, underBoth } from "../../support/rsync-oracle.ts"
import { isRoot, sandbox } from "../../support/sandbox.ts"
import { NEWER, OLDER } from "../../support/sync-box.ts"
import { file, folder, symlink } from "../../support/tree.ts"

const site = (more) => ({
  "index.html": file("home"),
  "run.sh": file("#!/bin/sh", { mode: 0o755 }),
  ".env": file("secret", { mode: 0o600 }),
  ".git": folder({ HEAD: file("main") }),
  ".gitignore": file("*.log\n/build\n"),
  ".rsync-filter": file("- *.tmp\n"),
  build: folder({ "out.o": file("object") }),
  docs: folder({ "a.pdf": file("a"), "b.txt": file("b"), "x.tmp": file("t"), private: folder({ key: file("key") }) }),
  empty: folder(),
  latest: symlink("docs"),
  ...more,
})
const OLD = site({
  "index.html": file("old home", OLDER),
  "run.sh": file("mine", NEWER),
  "gone.txt": file("gone"),
  "app.log": file("log"),
})
const TREES = {
  site: folder(site({ "debug.log": file("debug"), one: file("twice", { link: 1 }), two: file("twice", { link: 1 }) })),
  dest: folder({ ...OLD, site: folder(OLD) }),
  earlier: folder({ site: folder(OLD) }),
  excludes: file("# not these\n.git/\n/site/docs/private\n"),
  includes: file("*/\n*.pdf\n"),
  rules: file("protect gone.txt\n. more-rules\nhide,! */\n"),
  "more-rules": file("+ *.html\n"),
  list: file("docs/a.pdf\n/docs/private\nbuild/\n"),
}

const HERE = [
  "-av --delete site dest",
  "-av --delete site/. dest/",
  "-a --delete --exclude=/site/docs/private site dest",
  "-a --delete-excluded --exclude-from excludes site dest",
  "-rv --delete-excluded --exclude=/.git site/docs/.. dest",
  "-ruv site ./dest",
  "-Phrt --modify-window=1 --delete-before site/ dest",
  "-rm --include-from=includes --exclude '*' site/ dest/pdfs",
  "-a --delete --max-delete=99 --filter='merge rules' site/ dest",
  "-aHAXxCF --numeric-ids --delete-excluded -R --link-dest=$PWD/earlier site dest/new",
  "-aH -c --link-dest=../../missing --link-dest=../../earlier site dest/new",
  "-aH4 --info=name0 --info=progress2 --partial -W -s --compress-level=3 site/ dest/",
  "-a --copy-unsafe-links site/latest site/docs dest",
  "-Ravz $PWD/site/./docs/*.pdf dest",
  "-a site/* dest/",
  "-t site/index.html site/docs dest",
  "-aP -O site/index.html dest",
  "-a --ignore-missing-args site/nothing site/run.sh dest",
  "-a --files-from=list site dest/new",
  "-a --no-R --files-from=- site dest/new <list",
  "-a --mkpath site/docs/ dest/new",
  "-a --no-perms -E site/ dest",
  "-a --no-r site/ dest",
  "--no-t -a --no-g -u site/ dest",
  "-a --inplace --delete --del site/ dest --exclude .git",
]

const THERE = [
  "-az --delete -e 'ssh -o BatchMode=yes' site/* far:$PWD/dest",
  "-avzhe ssh far:$PWD/site dest",
  "-avc far:$PWD/site/'*.html' :$PWD/site/docs dest",
  "-avzL --delete --no-perms --no-owner --no-group --exclude .git --filter=':- .gitignore' site/ far:$PWD/dest",
  "--delay-updates -F --compress --delete-after --archive --rsync-path='env rsync' --out-format='<<%i %n%L %l' site/docs far:$PWD/dest/new",
  "-aH --link-dest=../../earlier site far:$PWD/dest/new",
  "-a site/index.html far:$PWD/dest/other.html",
  ...(isRoot ? ["-az --chown=daemon:daemon --chmod=D750,F640 site/ far:$PWD/dest"] : []),
]

const undoFor = (line) => /dest\/(new|pdfs)/.exec(line)?.[0] ?? "dest"

describe.skipIf(lacks("rsync"))("as rsync does", () => {
  it.each(HERE)("%s", async (line) => {
    const ended = await underBoth(sandbox(), TREES, line, { undo: undoFor(line) })
    expectSameTree(ended)
    expect(ended.ours.status).toBe(0)
  })

  it.skipIf(lacks("sshd", "ssh")).each(THERE)("%s", async (line) => {
    const ended = await underBoth(await twoMachines(), TREES, line, { undo: undoFor(line) })
    expectSameTree(ended)
    expect(ended.ours.status).toBe(0)
    if (line.includes("--out-format")) expect(ended.ours.stdout).toBe(ended.theirs.stdout)
  })

  it.each([
    [11, "-a site/ dest/no/parent"],
    [3, "-a site/ dest/index.html"],
    [3, "-a site/run.sh dest/no/name"],
    [23, "-a site/nothing site/run.sh dest"],
    [23, "-a site/nothing/ dest/new"],
    [23, "-a site/run.sh/ dest"],
    [1, "--delete site/ dest"],
    [1, "-aR site/../site dest"],
    [1, "-a --max-size=big site/ dest"],
    [1, "-a --chmod=F999 site/ dest"],
    [1, "-a --nonsense site/ dest"],
  ])("ends with %i for %s", async (status, line) => {
    const ended = await underBoth(sandbox(), TREES, line)
    expectSameTree(ended)
    expect(ended.ours).toMatchObject({ status, stderr: expect.stringMatching(/^hyla rsync: .*\n$/) })
  })

  it.each(["-aiH", "-aii", "-ain", "-a --out-format='%-12l|%n%L'", "-a --info=name,del"])(
    "prints, in order, for %s",
    async (flags) => {
      const trees = { ...TREES, dest: folder(site({ "index.html": file("old", OLDER), "run.sh": file("#!/bin/sh") })) }
      const { ours, theirs } = await underBoth(sandbox(), trees, `${flags} --exclude=two site/ dest`)
      expect([ours.stdout, ours.stdout.length > 20]).toEqual([theirs.stdout, true])
    },
  )

  it.skipIf(lacks("setfacl")).each([
    ["-0 after a pattern file", "", "-a --exclude-from=excludes -0 site dest/new"],
    [
      "a merge file that names its own folder",
      "echo '- private/key' >site/docs/private/.rsync-filter",
      "-aF site dest/new",
    ],
    [
      "-F behind a symlink",
      "mkdir top; echo '- key' >top/.rsync-filter; ln -s ../site/docs top/v",
      "-aF top/v/ dest/new",
    ],
    ["a default ACL", "setfacl -dm o::- dest", "-r site/ dest/new"],
    ["a default ACL further down", "setfacl -dm g::w,o::- dest/docs; rm -r dest/docs/*", "-r site/ dest"],
    ["a setgid folder above DEST", "chmod g+s dest", "-r site dest/new"],
  ])("heeds %s", async (_, prepare, line) => {
    expectSameTree(await underBoth(sandbox(), TREES, line, { prepare, undo: undoFor(line) }))
  })

  it("names an absolute source under -R", async () => {
    const { ours, theirs } = await underBoth(sandbox(), TREES, "-aiR $PWD/site/docs dest")
    expect(ours.stdout).toBe(theirs.stdout)
  })

  it("counts for --stats", async () => {
    const { ours, theirs } = await underBoth(sandbox(), TREES, "-a --stats --delete site/ dest --max-delete=99")
    const counts = ({ lines }) => lines.filter((line) => /^(Number of|Total (file|transferred))/.test(line))
    expect([counts(ours), counts(ours).length]).toEqual([counts(theirs), 6])
  })
})
