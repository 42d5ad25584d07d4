import { RGBA, TextAttributes } from "@opentui/core";
import type { Color, Shade, Style } from "./text/line.ts";

export type Background = "light" | "dark";

interface Ink {
  fg: RGBA;
  bg: RGBA;
  attributes: number;
}

/** The first 16 colours are the user's own, and suit their background. Yellow and cyan seldom do on a light one. */
const COLORS: Record<Background, Record<Color, number>> = {
  dark: { accent: 6, red: 9, green: 2, yellow: 3, blue: 12, magenta: 5 },
  light: { accent: 25, red: 124, green: 22, yellow: 130, blue: 4, magenta: 90 },
};

const SHADES: Record<Background, Record<Shade, string>> = {
  dark: { added: "#14281a", removed: "#331a1c", raised: "#2c2c30" },
  light: { added: "#e2f7e4", removed: "#fde8e8", raised: "#ededf0" },
};

/** For terminals that do not answer when asked: some set COLORFGBG to "foreground;background". */
export function backgroundFromEnvironment(): Background | undefined {
  const color = /;(\d+)$/.exec(process.env.COLORFGBG ?? "")?.[1];
  if (color === undefined) return undefined;
  return color === "7" || Number(color) > 8 ? "light" : "dark";
}

export function inkOf(style: Style, background: Background | undefined): Ink {
  const { color, shade } = process.env.NO_COLOR ? ({} as Style) : style;
  return {
    fg: color ? RGBA.fromIndex(COLORS[background ?? "dark"][color]) : RGBA.defaultForeground(),
    bg: shade && background ? RGBA.fromHex(SHADES[background][shade]) : RGBA.defaultBackground(),
    attributes:
      (style.bold ? TextAttributes.BOLD : 0) |
      (style.dim ? TextAttributes.DIM : 0) |
      (style.italic ? TextAttributes.ITALIC : 0) |
      (style.underline ? TextAttributes.UNDERLINE : 0) |
      (style.strike ? TextAttributes.STRIKETHROUGH : 0),
  };
}
