export { charactersPerToken, clip, clipMiddle, estimateTokens } from "./clip.js";
export { countOf, fenced, firstLine, formatDuration, listOf } from "./words.js";
