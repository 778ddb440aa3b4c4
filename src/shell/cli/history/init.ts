import * as Args from "@effect/cli/Args"
import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import type { HookOptions } from "../../../core/history/setup/hook-options.ts"
import { hookScript, TARGET_NAMES, type TargetName } from "../../hooks/scripts.ts"
import { print } from "../../process/output.ts"
import { type AnyCommand, described } from "../framework/command.ts"
import { flag, valued } from "../framework/parameters.ts"
import type { Reader } from "../../../core/text/readers.ts"

// A function by one of these names would break the shell, or the script itself.
const RESERVED =
  /^(_hyla.*|and|begin|break|builtin|case|command|continue|do|done|elif|else|end|env|esac|eval|exec|fi|for|function|if|in|local|not|or|path|read|return|set|status|string|switch|test|then|time|until|while)$/

const commandName: Reader<string> = {
  placeholder: "NAME",
  expected: "a name of letters, digits, - and _ that the shells do not reserve",
  read: (text) => (/^[A-Za-z_][\w-]{0,39}$/.test(text) && !RESERVED.test(text) ? text : undefined),
}

export const hookFlags = {
  cmd: valued("cmd", commandName, "another name for z; zi becomes NAME with an i"),
  noCtrlR: flag("no-ctrl-r", "leave Ctrl-R as it is"),
  enter: Options.choice("enter", ["run", "edit"]).pipe(
    Options.withDescription("what Enter does in Ctrl-R (run)"),
    Options.withDefault(undefined),
  ),
}

export const hookOptions = (flags: Command.Command.ParseConfig<typeof hookFlags>): HookOptions => ({
  cmd: flags.cmd ?? "z",
  ctrlR: !flags.noCtrlR,
  enter: flags.enter ?? "run",
})

export const target = Args.choice(
  TARGET_NAMES.map((name): [string, TargetName] => [name, name]),
  { name: "TARGET" },
)

export const init: AnyCommand = Command.make("init", { target, ...hookFlags }, ({ target, ...flags }) =>
  Effect.sync(() => void print(hookScript(target, hookOptions(flags)))),
).pipe(
  described({
    summary: "print the script that hooks a shell or an editor into the history",
    notes: [
      `TARGET is one of ${TARGET_NAMES.join(", ")}. This starts Node each time a shell opens. \`hyla setup\` installs the same script so that it does not.`,
    ],
    examples: [
      ['eval "$(hyla init zsh)"', "in ~/.zshrc; the same for bash"],
      ["hyla init fish --cmd j | source", "in config.fish, with j in place of z"],
    ],
  }),
)
