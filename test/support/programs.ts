import { existsSync } from "node:fs"

const folders = [...process.env.PATH.split(":"), "/usr/sbin", "/sbin"]

export const findProgram = (name) => folders.map((folder) => `${folder}/${name}`).find((path) => existsSync(path))

/** For `skipIf`. scripts/test installs what scripts/system-packages lists, and under CI fails on any skip. */
export const lacks = (...programs) => programs.some((name) => !findProgram(name))
