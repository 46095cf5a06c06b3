import { inside, type Language, named } from "./language.js";

export const bash: Language = {
  grammars: ["bash"],
  files: /\.(?:sh|bash)$/i,
  interpreter: /\b(?:ba|da)?sh\b/,
  definitions: {
    function_definition: named("function"),
    variable_assignment: inside(["program"], named("variable")),
  },
  // The grammar rejects about one valid script in twenty.
  async isValid(text) {
    const { parse } = await import("unbash");
    // Nested scripts are parsed lazily, and keep their own errors.
    return !JSON.stringify(parse(text)).includes('"errors":[{');
  },
};
