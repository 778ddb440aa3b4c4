import { type Offer, type Place, spellingsOf } from "./places.ts"

const choose = (offer: Offer): string => (offer === "paths" ? "paths=1" : `words='${offer.join(" ")}'`)

const arms = ({ title, commands, options, operands }: Place): ReadonlyArray<string> => {
  const values = options.flatMap((option) => {
    const patterns = spellingsOf(option).map((spelling) => `'${title}:${spelling}:'*`)
    return option.value ? [`${patterns.join(" | ")}) ${choose(option.value)} ;;`] : []
  })
  return [
    ...values,
    `'${title}:'*:-) ${choose(options.map(({ name }) => `--${name}`))} ;;`,
    `'${title}:'*) ${choose(commands.length > 0 ? commands.map(({ name }) => name) : operands)} ;;`,
  ]
}

export const bash = (name: string, places: ReadonlyArray<Place>): string => `_${name.replaceAll("-", "_")}() {
  local place=${name} previous=$3 word words='' paths=''
  # Bash splits --name=value into three words.
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD - 2]}
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case "$place $word" in ${places
      .slice(1)
      .map(({ title }) => `'${title}'`)
      .join(" | ")}) place+=" $word" ;; esac
  done
  case $place:$previous:\${2:0:1} in
    ${places.flatMap(arms).join("\n    ")}
  esac
  COMPREPLY=()
  [[ $paths ]] && return
  compopt +o default 2>/dev/null
  for word in $words; do [[ $word == "$2"* ]] && COMPREPLY+=("$word"); done
  return 0
}
complete -o default -F _${name.replaceAll("-", "_")} ${name}
`
