import { holdsSecret } from "./secrets.ts"

export type KindName = "commands" | "folders" | "files"

/** What differs between the three histories. All else is one implementation. */
export interface Kind {
  readonly name: KindName
  readonly noun: string
  readonly program: string
  /** What must be at an entry's path for it to be listed. Commands are no paths. */
  readonly onDisk?: "folder" | "file"
  /** Whether the text is never worth keeping, or never safe to. */
  readonly drops: (text: string) => boolean
  /** The Kakoune command that goes to an entry. */
  readonly kakoune?: string
  /** The file in which dm-tools kept this history. */
  readonly dmToolsFile: string
}

const GIT_MESSAGE =
  /\/((COMMIT|TAG|NOTES)_EDITMSG|(MERGE|SQUASH)_MSG|EDIT_DESCRIPTION|ADD_EDIT\.patch|addp-hunk-edit\.diff|git-rebase-todo)$/

export const KINDS: Readonly<Record<KindName, Kind>> = {
  commands: {
    name: "commands",
    noun: "command",
    program: "cmd-history",
    drops: (text) => text.startsWith(" ") || text.trim() === "" || holdsSecret(text),
    dmToolsFile: "commands-history",
  },
  folders: {
    name: "folders",
    noun: "folder",
    program: "cwd-history",
    onDisk: "folder",
    drops: (text) => !text.startsWith("/"),
    kakoune: "change-directory",
    dmToolsFile: "cwd-history",
  },
  files: {
    name: "files",
    noun: "file",
    program: "mru-files",
    onDisk: "file",
    drops: (text) => !text.startsWith("/") || GIT_MESSAGE.test(text),
    kakoune: "edit -existing --",
    dmToolsFile: "mru-files",
  },
}
