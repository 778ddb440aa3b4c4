import { mkdirSync, readFileSync, writeFileSync } from "node:fs"

/** A manual page for each program. */
export function buildManuals({ manualOf, hyla, histories }) {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"))
  const programs = [hyla, ...histories.map(([, group]) => group)]
  mkdirSync("dist/man", { recursive: true })
  for (const program of programs) {
    const others = programs.filter((other) => other !== program).map(({ name }) => name)
    writeFileSync(`dist/man/${program.name}.1`, manualOf(program, version, others))
  }
}
