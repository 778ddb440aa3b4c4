// The build imports these files as strings.
declare module "*.zsh" {
  const text: string
  export default text
}
declare module "*.bash" {
  export { default } from "*.zsh"
}
declare module "*.fish" {
  export { default } from "*.zsh"
}
declare module "*.kak" {
  export { default } from "*.zsh"
}
declare module "*.lua" {
  export { default } from "*.zsh"
}
