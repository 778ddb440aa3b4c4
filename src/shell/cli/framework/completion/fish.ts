import { fishWord } from "../../../../core/text/shell-word.ts"
import type { Offer, Place } from "./places.ts"

const offer = (offered: Offer): string => (offered === "paths" ? "-F" : `-f -a ${fishWord(offered.join(" "))}`)

const rules = ({ commands, options, operands }: Place): ReadonlyArray<string> => [
  offer(operands),
  ...commands.map(({ name, summary }) => `-a ${name} -d ${fishWord(summary)}`),
  ...options.map(({ name, short, value, help }) =>
    [`-l ${name}`, short && `-s ${short}`, value && `-r ${offer(value)}`, `-d ${fishWord(help)}`]
      .filter(Boolean)
      .join(" "),
  ),
]

export const fish = (name: string, places: ReadonlyArray<Place>): string => `function _${name}_is_at
    set -l place ${name}
    for word in (commandline -opc)[2..-1]
        contains -- "$place $word" ${places.map(({ title }) => fishWord(title)).join(" ")}; and set place "$place $word"
    end
    test "$place" = "$argv"
end
complete -c ${name} -e
${places.flatMap((place) => rules(place).map((rule) => `complete -c ${name} -n '_${name}_is_at ${place.title}' ${rule}`)).join("\n")}
`
