// The one table of commands that are never stored. `add` and import test it here, and `hyla init` writes it into
// the hooks, so each pattern keeps to what POSIX, PCRE and JavaScript read alike: no backslashes, no lookaround.

interface Rule {
  /** Globs, one of which occurs in every match. They spare a shell the pattern, which is slow to compile. */
  readonly clues: ReadonlyArray<string>
  readonly pattern: string
}

/** Means the same as a glob and as a pattern. */
const anyCase = (word: string): string => word.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`)

const anyOf = (choices: ReadonlyArray<string>): string => `(${choices.join("|")})`

/** A token that starts with one of the prefixes. */
const token = (prefixes: ReadonlyArray<string>, rest: string): Rule => ({
  clues: prefixes,
  pattern: `(^|[^A-Za-z0-9])${anyOf(prefixes)}${rest}`,
})

const SECRET_NAME = anyOf(
  ["token", "secret", "password", "passwd", "passphrase", "(api|secret|private|secret_access)[_-]?key"].map(anyCase),
)

/** The start of a value that is spelt out: not empty, no `$variable`, no substitution, no `.*` of a search. */
const LITERAL = `("[^"$\`[:space:];|&)]|'[^'[:space:];|&)]|[^"'$\`[:space:];|&()<>=*.-]|[.-][A-Za-z0-9])`
const CREDENTIAL = "[A-Za-z0-9._~+/=-]"
const SCHEME = anyOf(["bearer", "basic", "token", "digest", "negotiate", "apikey", "bot"].map(anyCase))

const RULES: Readonly<Record<string, Rule>> = {
  "AWS access key": token(["AKIA", "ASIA"], "[A-Z0-9]{16}"),
  "Google API key or access token": token(["AIza", "ya29[.]"], "[A-Za-z0-9_-]{30}"),
  "Azure storage key": token(["AccountKey="], "[A-Za-z0-9+/]{30}"),
  "GitHub token": token(["gh[pousr]_", "github_pat_"], "[A-Za-z0-9_]{30}"),
  "GitLab token": token(["glpat-", "glrt-", "gldt-"], "[A-Za-z0-9_-]{20}"),
  "npm token": token(["npm_"], "[A-Za-z0-9]{30}"),
  "Slack token": token(["xox[abeprs]-", "xapp-"], "[0-9][A-Za-z0-9-]{9}"),
  "Slack webhook": token(["hooks[.]slack[.]com/services/"], "T[A-Z0-9]+/B[A-Z0-9]+/[A-Za-z0-9]{8}"),
  "Stripe key": token(["[sr]k_live_", "[sr]k_test_", "whsec_"], "[A-Za-z0-9]{16}"),
  "private key": { clues: ["PRIVATE?KEY"], pattern: "PRIVATE KEY-----[[:space:]]+[A-Za-z0-9+/]{20}" },
  "password in a URL": {
    clues: ["://*@"],
    pattern: `://[^/:@[:space:]]*:[^/@$"\`([:space:]][^/@[:space:]]*@`,
  },
  "Authorization header": {
    clues: [anyCase("authorization")],
    pattern: `${anyCase("authorization")}["']? *: *["']?(${SCHEME} +${CREDENTIAL}|${CREDENTIAL}{20})`,
  },
  "value given to a secret's name, with = or with set": {
    clues: ["token", "secret", "passw", "passphrase", "key"].map(anyCase),
    pattern: `(${SECRET_NAME}=|(^|[;&|([:space:]])set(env)?( +-[A-Za-z-]+)* +[A-Za-z0-9_]*${SECRET_NAME} +)${LITERAL}`,
  },
  "removal from a history, which names what is to be forgotten": {
    clues: ["-history*remove", "-files*remove"],
    pattern: "(cmd-history|cwd-history|mru-files) +remove ",
  },
}

/** The table as the hooks get it. */
export const secretRules = (): ReadonlyArray<Rule> => Object.values(RULES)

const ANY_SECRET = new RegExp(
  anyOf(secretRules().map(({ pattern }) => pattern)).replaceAll("[:space:]", " \\t\\n\\v\\f\\r"),
)

/** Whether the command holds a well-known kind of credential. */
export const holdsSecret = (command: string): boolean => ANY_SECRET.test(command)
