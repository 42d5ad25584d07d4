// For the terminal UI's library. binary/ reaches native/ only through the core.
export { loadFromHome } from "../native/load-from-home.ts";
