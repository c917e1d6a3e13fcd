import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["screen/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["tests/screen/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Users' text stays text.",
        })),
      ],
    },
  },
];
