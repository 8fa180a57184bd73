import css from "@eslint/css";
import js from "@eslint/js";
import compat from "eslint-plugin-compat";
// @ts-expect-error It comes with no types.
import es from "eslint-plugin-es-x";
import globals from "globals";
import { EXEMPT } from "./.ci/exempt.js";

const TOOLS = ["eslint.config.js", ".ci/*.js"];

// The oldest browsers that the README promises. One script that they cannot run stops a whole page.
const BROWSERS = ["ios_saf 15.4", "safari 15.4", "chrome 105", "firefox 121"];

export default [
  { ignores: [".venv/", "dist/"] },
  { files: ["**/*.js"], ignores: EXEMPT, ...js.configs.recommended },
  { files: TOOLS, languageOptions: { globals: globals.node } },
  {
    files: ["server/**/*.js"],
    languageOptions: { globals: globals.browser },
    plugins: { compat, "es-x": es },
    settings: {
      browsers: BROWSERS,
      // The pages use these two only where the browser has them.
      polyfills: ["Notification", "document.fullscreenEnabled"],
      // Judge a method by its name, since the type of its object is seldom known.
      "es-x": { aggressive: true },
    },
    rules: {
      "compat/compat": "error",
      // Safari 15.4 has ES2022 and `findLast`, but for the three below.
      ...es.configs["flat/restrict-to-es2022"].rules,
      "es-x/no-array-prototype-findlast-findlastindex": "off",
      "es-x/no-class-static-block": "error",
      "es-x/no-regexp-lookbehind-assertions": "error",
      "es-x/no-top-level-await": "error",
    },
  },
  {
    files: ["server/**/*.css"],
    language: "css/css",
    plugins: { css },
    rules: {
      "css/use-baseline": [
        "error",
        // Each exception is in all of BROWSERS, or only refines a layout that works without it.
        {
          available: 2021,
          allowAtRules: ["page"],
          allowSelectors: ["backdrop", "focus-visible", "has"],
          allowProperties: [
            "accent-color",
            "appearance",
            "break-after",
            "outline",
            "overflow-wrap",
            "paint-order",
            "text-wrap",
            "user-select",
          ],
        },
      ],
    },
  },
];
