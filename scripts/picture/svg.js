// Turns screens, as `tmux capture-pane -e` gives them, into a picture.
const [CELL, ROW, MARGIN] = [8, 18, 14]
const [INK, PAPER] = ["#d8dee9", "#1d2129"]
const BASIC = ["#3b4252", "#f47c7c", "#8fd16a", "#e8c468", "#6cb2f5", "#d79bec", "#63cfd8", INK]

/** Of xterm's 256 colours: sixteen named ones, a cube of 6 by 6 by 6, and greys. */
const colourOf = (number) => {
  if (number < 16) return BASIC[number % 8]
  const step = (level) => (level === 0 ? 0 : 55 + 40 * level)
  const cube = [36, 6, 1].map((weight) => step(Math.floor((number - 16) / weight) % 6))
  return `rgb(${number < 232 ? cube : Array(3).fill(8 + 10 * (number - 232))})`
}

const restyled = (old, parameters) => {
  let style = { ...old }
  for (const codes = parameters.split(";").map(Number); codes.length > 0; ) {
    const code = codes.shift()
    const layer = Math.floor(code / 10) === 4 ? "background" : "colour"
    if (code === 0) style = {}
    else if (code === 1 || code === 2) style[code === 1 ? "isBold" : "isFaint"] = true
    else if (code === 38 || code === 48) style[layer] = colourOf(codes.splice(0, 2)[1])
    else if (code === 39 || code === 49) style[layer] = undefined
    else if (code >= 30) style[layer] = BASIC[code % 10]
  }
  return style
}

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")

/** Each word is placed by itself, so that the columns hold in any font. */
const shapesOf = (text, column, top, { colour, background, isBold, isFaint }) => {
  const box = `<rect x="${MARGIN + column * CELL}" y="${top}" width="${text.length * CELL}" height="${ROW}" fill="${background}"/>`
  const look = `${colour ? ` fill="${colour}"` : ""}${isBold ? ' font-weight="bold"' : ""}${isFaint ? ' opacity=".6"' : ""}`
  const words = Array.from(text.matchAll(/\S+( \S+)*/g), ({ 0: words, index }) => {
    const place = `x="${MARGIN + (column + index) * CELL}" y="${top + ROW - 5}" textLength="${words.length * CELL}"`
    return `<text ${place}${look}>${escaped(words)}</text>`
  })
  return background ? [box, ...words] : words
}

const windowOf = (screen, top, width) => {
  const lines = screen.split("\n")
  const height = lines.length * ROW + 2 * MARGIN
  const shapes = [`<rect y="${top}" width="${width}" height="${height}" rx="8" fill="${PAPER}"/>`]
  let style = {}
  for (const [row, line] of lines.entries()) {
    let column = 0
    for (const [, parameters, text] of line.matchAll(/\x1b\[([\d;]*)m|([^\x1b]+)/g)) {
      if (text === undefined) style = restyled(style, parameters)
      else shapes.push(...shapesOf(text, column, top + MARGIN + row * ROW, style))
      column += text?.length ?? 0
    }
  }
  return { shapes, bottom: top + height }
}

export const svgOf = (screens, columns) => {
  const width = columns * CELL + 2 * MARGIN
  const windows = []
  for (const screen of screens) windows.push(windowOf(screen, (windows.at(-1)?.bottom ?? -MARGIN) + MARGIN, width))
  const font = 'font-family="ui-monospace, Menlo, Consolas, DejaVu Sans Mono, monospace" font-size="13"'
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${windows.at(-1).bottom}" ${font} fill="${INK}">
${windows.flatMap(({ shapes }) => shapes).join("\n")}
</svg>
`
}
