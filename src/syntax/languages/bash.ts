import { inside, type Language, named } from "./language.js";

export const bash: Language = {
  grammars: ["bash"],
  files: /\.(?:sh|bash)$/i,
  interpreter: /\b(?:ba|da)?sh\b/,
  definitions: {
    function_definition: named("function"),
    variable_assignment: inside(["program"], named("variable")),
  },
};
