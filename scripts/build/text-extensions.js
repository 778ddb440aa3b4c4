/** Files that the source imports as strings: the shell and editor hooks. */
export const textExtensions = [".zsh", ".bash", ".fish", ".kak", ".lua"]
