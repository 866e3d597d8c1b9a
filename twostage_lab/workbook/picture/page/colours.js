// The dark theme, with no second drawing: each colour of a frame gets a twin for dark paper.

const CAN_CHOOSE = CSS.supports("color", "light-dark(#000, oklab(1 0 0))");
/** @type {Map<string, string>} */
const twins = new Map();

/**
 * Paper and ink change places, tints stay faint, and strong colours stay strong.
 * @param {string} hex
 */
function onDarkPaper(hex) {
  const [r, g, b] = [1, 3, 5].map((i) => (Number.parseInt(hex.slice(i, i + 2), 16) / 255) ** 2.2);
  // Oklab, in which lightness can change while the hue stays.
  const l = Math.cbrt(0.4122 * r + 0.5363 * g + 0.0515 * b);
  const m = Math.cbrt(0.2119 * r + 0.6807 * g + 0.1074 * b);
  const s = Math.cbrt(0.0883 * r + 0.2817 * g + 0.63 * b);
  const light = 0.2105 * l + 0.7936 * m - 0.0041 * s;
  const red = 1.978 * l - 2.4286 * m + 0.4506 * s;
  const yellow = 0.0259 * l + 0.7828 * m - 0.8087 * s;
  const strength = Math.hypot(red, yellow);
  const swapped = 0.18 + 0.76 * Math.min(Math.max(1 - light, 0) / 0.76, 1) ** 0.8;
  const twin = Math.max(Math.min(swapped, 1 - 1.3 * strength), Math.min(6 * strength, 0.74));
  return `oklab(${[twin, red, yellow].map((part) => part.toFixed(3)).join(" ")})`;
}

/**
 * SVG whose colours follow the `color-scheme` that lab.css takes from the theme.
 * @param {string} svg
 */
export function themed(svg) {
  if (!CAN_CHOOSE) return svg;
  return svg.replace(/ (fill|stroke)="(#[0-9a-f]{6})"/g, (_, what, hex) => {
    if (!twins.has(hex)) twins.set(hex, onDarkPaper(hex));
    return ` ${what}="light-dark(${hex},${twins.get(hex)})"`;
  });
}
