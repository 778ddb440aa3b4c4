import { shellWord } from "../../../../core/text/shell-word.ts"
import { type Offer, type Place, spellingsOf } from "./places.ts"

const functionOf = (title: string): string => `_${title.replaceAll(" ", "_")}`

const action = (offer: Offer): string => (offer === "paths" ? "_files" : `(${offer.join(" ")})`)

const optionSpecs = (option: Place["options"][number]): ReadonlyArray<string> =>
  spellingsOf(option).map((spelling) => {
    const help = `[${option.help.replace(/[\\[\]:]/g, "\\$&")}]`
    if (!option.value) return spelling + help
    return `${option.repeats ? "*" : ""}${spelling}${spelling.startsWith("--") ? "=" : "+"}${help}:value:${action(option.value)}`
  })

const body = ({ title, commands, options, operands }: Place): string => {
  const specs = options.flatMap(optionSpecs).map(shellWord).join(" \\\n    ")
  if (commands.length === 0) return `  _arguments -s -S ${specs} \\\n    ${shellWord(`*:argument:${action(operands)}`)}`
  return `  local context state state_descr line
  local -A opt_args
  local -a known=(${commands.map(({ name, summary }) => shellWord(`${name}:${summary}`)).join("\n    ")})
  _arguments ${specs} ': :->command' '*:: :->rest' && return
  case $state in
    command) _describe command known ;;
    rest) (( $+functions[${functionOf(title)}_$line[1]] )) && ${functionOf(title)}_$line[1] ;;
  esac`
}

/** Works both as a file in `fpath` and when sourced. */
export const zsh = (name: string, places: ReadonlyArray<Place>): string => `#compdef ${name}
${places.map((place) => `function ${functionOf(place.title)} {\n${body(place)}\n}`).join("\n")}
if [[ \${funcstack[1]-} == _${name} && \${zsh_eval_context[-1]} == loadautofunc ]]; then _${name} "$@"
elif (( $+functions[compdef] )); then compdef _${name} ${name}
fi
`
